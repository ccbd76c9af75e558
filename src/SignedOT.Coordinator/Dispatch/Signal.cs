namespace SignedOT.Coordinator.Dispatch;

/// <summary>Wakes all who wait. Take <see cref="Next"/> before looking at what it guards, and no change can be missed.</summary>
internal sealed class Signal
{
    private TaskCompletionSource _next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Next => Volatile.Read(ref _next).Task;

    public void Raise() => Interlocked.Exchange(ref _next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    public static async Task WaitAsync(Task next, TimeSpan atMost, CancellationToken cancellation)
    {
        await next.WaitAsync(atMost, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }
}
