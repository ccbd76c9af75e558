using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Store;

/// <summary>A study's results and inputs, read straight from the store.</summary>
internal sealed class StoredArchive(BlobStore blobs, ResultStore results, StudyRun run, Plan plan) : IStudyArchive
{
    private const int PageSize = 1000;

    public string Id => run.Study;

    public Plan Plan => plan;

    public ReadOnlyMemory<byte> Read(ContentHash hash) =>
        Explained(blobs.ReadAsync(hash, CancellationToken.None)).GetAwaiter().GetResult();

    public async IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var next = PageAsync(0);
        try
        {
            while (next is not null)
            {
                // The next page is read while the caller works through this one. SQLite would read it on the calling thread.
                var (tasks, start) = await next;
                next = start is null ? null : Task.Run(() => PageAsync(start.Value), cancellation);
                foreach (var task in tasks)
                {
                    yield return new TaskOutcome(task.Label, task.Result, task.HasFailure ? task.Failure : null);
                }
            }
        }
        finally
        {
            // A caller that stops early may close the store next.
            await (next ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Task<TaskPage> PageAsync(int start) => Explained(results.PageAsync(run, stage, start, PageSize, cancellation));
    }

    private static async Task<T> Explained<T>(Task<T> read)
    {
        try
        {
            return await read;
        }
        catch (NotStoredException gone)
        {
            throw new ClusterException(gone.Message, gone);
        }
    }
}
