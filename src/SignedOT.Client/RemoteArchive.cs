using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Client;

/// <summary>A study's results and inputs, read through a coordinator.</summary>
internal sealed class RemoteArchive(ClusterClient client, string id, Plan plan, CancellationToken lifetime) : IStudyArchive
{
    public string Id => id;

    public Plan Plan => plan;

    public ReadOnlyMemory<byte> Read(ContentHash hash) => client.DownloadAsync(hash, null, lifetime).GetAwaiter().GetResult();

    public async IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var next = PageAsync(""); next is not null;)
        {
            var page = await next;

            // The next page travels while the caller works through this one.
            next = page.NextPageToken.Length > 0 ? PageAsync(page.NextPageToken) : null;
            foreach (var task in page.Tasks)
            {
                yield return new TaskOutcome(task.Label, task.Result, task.HasFailure ? task.Failure : null);
            }
        }

        Task<ListTasksResponse> PageAsync(string token) =>
            client.ListTasksAsync(new ListTasksRequest { Id = id, Stage = stage, PageToken = token }, cancellation);
    }
}
