using Grpc.Core;
using SignedOT.Protocol;

namespace SignedOT.Connections;

/// <summary>Blobs on their way here. After a fault it carries on where it was, within a blob too.</summary>
/// <param name="hashes">Which blobs.</param>
/// <param name="begin">Makes the call.</param>
/// <param name="arrived">Takes each whole blob, and says whether the others are still wanted.</param>
internal sealed class Download(
    IEnumerable<ContentHash> hashes,
    Func<CallInvoker, ReadBlobsRequest, AsyncServerStreamingCall<ReadBlobsResponse>> begin,
    Func<ContentHash, byte[], bool> arrived)
{
    private readonly HashSet<ContentHash> _wanted = [.. hashes];
    private (ContentHash Hash, byte[] Content)? _begun;
    private int _filled;

    /// <summary>Told how many bytes of the present blob have come, and its size.</summary>
    public Action<long, long>? Progress { get; init; }

    /// <summary>Fetches what one call can. It fails only if nothing came, so that a slow link is never given up on as a dead one.</summary>
    /// <returns>Whether there is more to fetch.</returns>
    public async Task<bool> ContinueAsync(CallInvoker server, CancellationToken cancellation)
    {
        var before = (_wanted.Count, _filled);
        ContentHash[] asked = _begun is { } begun ? [begun.Hash] : [.. _wanted];
        using var call = begin(server, new() { Sha256 = { asked.Select(hash => hash.ToByteString()) }, Offset = _filled });
        try
        {
            for (var first = true; await call.ResponseStream.MoveNext(cancellation); first = false)
            {
                _filled = first ? (int)call.ResponseStream.Current.Chunks[0].Offset : _filled;
                if (!call.ResponseStream.Current.Chunks.All(Add))
                {
                    return false;
                }
            }
        }
        catch (RpcException) when (_wanted.Count < before.Count || _filled > before._filled)
        {
            // If the fault lasts, the next call meets it.
        }

        return _wanted.Count > 0;
    }

    private bool Add(BlobChunk chunk)
    {
        var (hash, content) = _begun ??= (new ContentHash(chunk.Sha256), GC.AllocateUninitializedArray<byte>(checked((int)chunk.Size)));
        chunk.Data.CopyTo(content, _filled);
        _filled += chunk.Data.Length;
        Progress?.Invoke(_filled, content.Length);
        if (_filled < content.Length)
        {
            return true;
        }

        (_begun, _filled) = (null, 0);
        _wanted.Remove(hash);
        return arrived(hash, content);
    }
}
