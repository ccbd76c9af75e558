using System.Diagnostics;
using Google.Protobuf;
using Grpc.Core;
using SignedOT.Protocol;
using BlobCalls = SignedOT.Protocol.BlobService.BlobServiceClient;

namespace SignedOT.Connections;

/// <summary>
/// Sends content in short calls. Only about a second's worth is under way at a time, so a ping or a heartbeat never waits for long
/// behind it, and a fault loses no more than that.
/// </summary>
internal sealed class Uploads(Connection connection)
{
    private const int LeastBytes = 16 << 10;
    private const int MostBytes = 8 * Wire.PieceBytes;

    private int _bytesAtOnce = 4 * LeastBytes;

    /// <summary>Stores a blob, carrying on from whatever an earlier attempt has sent of it.</summary>
    /// <param name="hash">Its hash.</param>
    /// <param name="content">Its bytes.</param>
    /// <param name="progress">Told how many bytes have arrived.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task BlobAsync(ContentHash hash, ReadOnlyMemory<byte> content, Action<long> progress, CancellationToken cancellation)
    {
        var complete = new CompleteUploadRequest { Sha256 = hash.ToByteString(), Size = content.Length };
        try
        {
            while (await connection.CallAsync(CompleteAsync, cancellation) is { Received: var received } && received < content.Length)
            {
                await SendAsync(
                    (server, piece) => new BlobCalls(server).UploadPieceAsync(piece, cancellationToken: cancellation),
                    new Content(complete.Sha256, content, (int)received),
                    progress,
                    cancellation);
            }
        }
        catch (ClusterException error) when (error.InnerException is RpcException { StatusCode: StatusCode.Unimplemented })
        {
            // A replica that has not been upgraded yet.
            await connection.CallAsync(server => StreamAsync(server, complete, content, cancellation), cancellation);
        }

        Task<CompleteUploadResponse> CompleteAsync(CallInvoker server) =>
            new BlobCalls(server).CompleteUploadAsync(complete, cancellationToken: cancellation).ResponseAsync;
    }

    /// <returns>The hash by which the worker's stream can name the report.</returns>
    public async Task<ByteString> ReportAsync(AssignmentReport report, CancellationToken cancellation)
    {
        var bytes = report.ToByteArray();
        var content = new Content(ContentHash.Of(bytes).ToByteString(), bytes, 0);
        await SendAsync(
            (server, piece) => new WorkerService.WorkerServiceClient(server).UploadReportAsync(piece, cancellationToken: cancellation),
            content,
            _ => { },
            cancellation);
        return content.Hash;
    }

    private async Task SendAsync(
        Func<CallInvoker, UploadPieceRequest, AsyncUnaryCall<UploadPieceResponse>> send,
        Content content,
        Action<long> progress,
        CancellationToken cancellation)
    {
        for (var start = content.Start; start < content.Bytes.Length; progress(start))
        {
            start += await connection.CallAsync(
                async server =>
                {
                    // If this round fails, the next is a small one.
                    var (allowed, began) = (Interlocked.Exchange(ref _bytesAtOnce, LeastBytes), Stopwatch.GetTimestamp());
                    var count = Math.Min(allowed, content.Bytes.Length - start);
                    await Task.WhenAll(content.Pieces(start, start + count).Select(piece => send(server, piece).ResponseAsync));
                    var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;

                    // A short round that was quick says nothing against the size that was allowed.
                    var next = seconds > 1 ? count / seconds : Math.Max(allowed, count * Math.Min(4, 1 / seconds));
                    _bytesAtOnce = (int)Math.Clamp(next, LeastBytes, MostBytes);
                    return count;
                },
                cancellation);
        }
    }

    private static async Task<UploadBlobResponse> StreamAsync(
        CallInvoker server, CompleteUploadRequest blob, ReadOnlyMemory<byte> content, CancellationToken cancellation)
    {
        using var call = new BlobCalls(server).UploadBlob(cancellationToken: cancellation);
        try
        {
            await call.RequestStream.WriteAsync(new UploadBlobRequest { Sha256 = blob.Sha256, Size = blob.Size }, cancellation);
            foreach (var piece in new Content(blob.Sha256, content, 0).Pieces(0, content.Length))
            {
                await call.RequestStream.WriteAsync(new UploadBlobRequest { Data = piece.Data }, cancellation);
            }

            await call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (Connection.IsBrokenWrite(error))
        {
            // The call's own outcome says why.
        }

        return await call;
    }

    private sealed record Content(ByteString Hash, ReadOnlyMemory<byte> Bytes, int Start)
    {
        public IEnumerable<UploadPieceRequest> Pieces(int start, int end)
        {
            for (; start < end; start += Wire.PieceBytes)
            {
                var data = UnsafeByteOperations.UnsafeWrap(Bytes[start..Math.Min(end, start + Wire.PieceBytes)]);
                yield return new UploadPieceRequest { Sha256 = Hash, Offset = start, Data = data };
            }
        }
    }
}
