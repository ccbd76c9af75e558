using System.Runtime.CompilerServices;
using Google.Protobuf;
using Grpc.Core;
using SignedOT.Protocol;

namespace SignedOT.Connections;

/// <summary>Moves blobs of any size in chunks.</summary>
internal static class BlobTransfer
{
    public static async Task<UploadBlobResponse> UploadAsync(
        CallInvoker server, ContentHash hash, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        using var call = new BlobService.BlobServiceClient(server).UploadBlob(cancellationToken: cancellation);
        var header = new UploadBlobRequest { Sha256 = hash.ToByteString(), Size = content.Length };
        try
        {
            await call.RequestStream.WriteAsync(header, cancellation);
            for (var start = 0; start < content.Length; start += Wire.ChunkBytes)
            {
                var data = UnsafeByteOperations.UnsafeWrap(content.Slice(start, Math.Min(Wire.ChunkBytes, content.Length - start)));
                await call.RequestStream.WriteAsync(new UploadBlobRequest { Data = data }, cancellation);
            }

            await call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (Connection.IsBrokenWrite(error))
        {
            // The call's own outcome says why.
        }

        return await call;
    }

    public static ReadBlobsRequest Request(IEnumerable<ContentHash> hashes) => new() { Sha256 = { hashes.Select(h => h.ToByteString()) } };

    /// <summary>Joins the chunks of a download into whole blobs, and disposes of the call.</summary>
    public static async IAsyncEnumerable<(ContentHash Hash, byte[] Content)> ReceiveAsync(
        AsyncServerStreamingCall<ReadBlobsResponse> download, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var call = download;
        byte[]? content = null;
        var filled = 0;
        while (await call.ResponseStream.MoveNext(cancellation))
        {
            foreach (var chunk in call.ResponseStream.Current.Chunks)
            {
                content ??= GC.AllocateUninitializedArray<byte>(checked((int)chunk.Size));
                chunk.Data.CopyTo(content, filled);
                filled += chunk.Data.Length;
                if (filled == content.Length)
                {
                    yield return (new ContentHash(chunk.Sha256), content);
                    (content, filled) = (null, 0);
                }
            }
        }
    }
}
