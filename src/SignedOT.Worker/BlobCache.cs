using SignedOT.Computation;
using SignedOT.Connections;
using SignedOT.Protocol;

namespace SignedOT.Worker;

/// <summary>The blobs that tasks read, fetched many at a time and kept within a budget, the least recently used going first.</summary>
internal sealed class BlobCache(BlobSet atHand, Connection connection, long budgetBytes, CancellationToken lifetime) : IBlobSource
{
    private const int EntryOverhead = 160;

    private readonly RecentlyUsed<ContentHash, byte[]> _blobs = new(budgetBytes);

    public ReadOnlyMemory<byte> Read(ContentHash hash)
    {
        try
        {
            return Find(hash) ?? FetchAsync([hash], lifetime).GetAwaiter().GetResult()!;
        }
        catch (InvalidInputException missing)
        {
            // It is no fault of the task's, and must not pass for one.
            throw new ClusterException(missing.Message, missing);
        }
    }

    /// <summary>Fetches what is missing in one call. It is only a head start: a task still fetches whatever it does not find.</summary>
    public async Task PrefetchAsync(IEnumerable<ContentHash> hashes, CancellationToken cancellation)
    {
        ContentHash[] missing = [.. hashes.Distinct().Where(hash => Find(hash) is null).Take(Wire.HashesPerRequest)];
        try
        {
            _ = missing.Length > 0 ? await FetchAsync(missing, cancellation) : null;
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            // The task that needs the blob will meet the same failure, and report it.
        }
    }

    /// <returns>The last blob to arrive.</returns>
    private async Task<byte[]?> FetchAsync(ContentHash[] hashes, CancellationToken cancellation)
    {
        byte[]? last = null;
        var received = 0L;
        var download = new Download(
            hashes,
            (server, request) => new WorkerService.WorkerServiceClient(server).ReadInputs(request, cancellationToken: cancellation),
            (hash, content) =>
            {
                last = _blobs.GetOrAdd(hash, content, content.Length + EntryOverhead);

                // Any more would push out those that just came.
                return (received += content.Length) <= budgetBytes / 2;
            });

        // Giving up would count against the task, which is not to blame for an outage.
        for (var more = true; more;)
        {
            more = await connection.InsistAsync(server => download.ContinueAsync(server, cancellation), cancellation);
        }

        return last;
    }

    private byte[]? Find(ContentHash hash) =>
        atHand.Contents.TryGetValue(hash, out var content) || _blobs.TryGet(hash, out content) ? content : null;
}
