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
        for (int? start = 0; start is not null;)
        {
            (var tasks, start) = await Explained(results.PageAsync(run, stage, start.Value, PageSize, cancellation));
            foreach (var task in tasks)
            {
                yield return new TaskOutcome(task.Label, task.Result, task.HasFailure ? task.Failure : null);
            }
        }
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
