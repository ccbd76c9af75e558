namespace SignedOT.Coordinator.Submission;

/// <summary>
/// Lets two submissions in at a time, whether from clients or from schedules. Each holds all of its files in memory, from reading them
/// until the study is stored, and that memory goes back to the system afterwards.
/// </summary>
internal sealed class Admissions : IDisposable
{
    private const int Places = 2;
    private const long WorthReturning = 128 << 20;

    private readonly SemaphoreSlim _places = new(Places);

    public async Task<T> AdmitAsync<T>(Func<Task<T>> submit, CancellationToken cancellation)
    {
        await _places.WaitAsync(cancellation);
        var allocated = GC.GetTotalAllocatedBytes();
        try
        {
            return await submit();
        }
        finally
        {
            _places.Release();
            _ = GC.GetTotalAllocatedBytes() - allocated > WorthReturning ? ReturnMemoryAsync() : null;
        }
    }

    public void Dispose() => _places.Dispose();

    private async Task ReturnMemoryAsync()
    {
        // The submission's own frames are still on the stack, and keep its files alive.
        await Task.Delay(TimeSpan.FromMilliseconds(100));
        if (_places.CurrentCount == Places)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
