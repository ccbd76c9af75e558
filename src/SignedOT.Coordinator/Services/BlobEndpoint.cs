using System.Security.Cryptography;
using Grpc.Core;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Services;

internal sealed class BlobEndpoint(BlobStore blobs, PieceStore pieces) : BlobService.BlobServiceBase, IDisposable
{
    // The other uploads wait with a piece each, and leave connections for the rest of the coordinator.
    private readonly SemaphoreSlim _writers = new(4);

    // Joining a large file's pieces takes long, and workers' reports must not wait for it.
    private readonly SemaphoreSlim _joiners = new(2);

    public override async Task<FindMissingBlobsResponse> FindMissingBlobs(FindMissingBlobsRequest request, ServerCallContext context)
    {
        var missing = await blobs.FindMissingAsync(Hashes.Parse(request.Sha256), context.CancellationToken);
        return new FindMissingBlobsResponse { Sha256 = { missing.Select(hash => hash.ToByteString()) } };
    }

    public override async Task<UploadBlobResponse> UploadBlob(
        IAsyncStreamReader<UploadBlobRequest> requestStream, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var header = await requestStream.MoveNext(cancellation)
            ? requestStream.Current
            : throw new InvalidInputException("The upload is empty.");
        var (hash, size) = (Hashes.Parse(header.Sha256), Checked(header.Size));

        // A name of its own, because this call stores all or nothing.
        var name = new ContentHash(RandomNumberGenerator.GetBytes(ContentHash.Length));
        try
        {
            var received = 0L;
            do
            {
                var data = requestStream.Current.Data.Memory;
                if (data.Length > size - received)
                {
                    throw new InvalidInputException($"The upload is longer than the {size} bytes that it announced.");
                }

                await (data.IsEmpty ? Task.CompletedTask : AddAsync(name, received, data, cancellation));
                received += data.Length;
            }
            while (await requestStream.MoveNext(cancellation));

            return received == size && await JoinAsync(name, hash, size, cancellation) == size
                ? new UploadBlobResponse()
                : throw new InvalidInputException($"The upload ended after {received} of its {size} bytes. Nothing was stored.");
        }
        catch (Exception error) when (error is not StoreException)
        {
            await pieces.DropAsync(name, CancellationToken.None);
            throw;
        }
    }

    public override async Task<UploadPieceResponse> UploadPiece(UploadPieceRequest request, ServerCallContext context)
    {
        var (hash, data) = (Hashes.Parse(request.Sha256), request.Data.Memory);
        if (data.Length is 0 or > Wire.PieceBytes || request.Offset < 0 || request.Offset > Limits.FileBytes - data.Length)
        {
            throw new InvalidInputException(
                $"A piece has from 1 to {Wire.PieceBytes} bytes, and lies within a file of at most {Text.Size(Limits.FileBytes)}.");
        }

        await AddAsync(hash, request.Offset, data, context.CancellationToken);
        return new UploadPieceResponse();
    }

    public override async Task<CompleteUploadResponse> CompleteUpload(CompleteUploadRequest request, ServerCallContext context)
    {
        var (hash, size) = (Hashes.Parse(request.Sha256), Checked(request.Size));
        return new() { Received = await JoinAsync(hash, hash, size, context.CancellationToken) };
    }

    public override async Task ReadBlobs(
        ReadBlobsRequest request, IServerStreamWriter<ReadBlobsResponse> responseStream, ServerCallContext context)
    {
        await foreach (var chunks in blobs.StreamAsync(Hashes.Parse(request.Sha256), request.Offset, context.CancellationToken))
        {
            await responseStream.WriteAsync(new ReadBlobsResponse { Chunks = { chunks } }, context.CancellationToken);
        }
    }

    public void Dispose()
    {
        _writers.Dispose();
        _joiners.Dispose();
    }

    private static long Checked(long size) => size is >= 0 and <= Limits.FileBytes
        ? size
        : throw new InvalidInputException($"A file may have at most {Text.Size(Limits.FileBytes)}, and this one has {size} bytes.");

    private Task<int> AddAsync(ContentHash name, long offset, ReadOnlyMemory<byte> data, CancellationToken cancellation) =>
        InTurnAsync(_writers, () => pieces.AddAsync(name, offset, data, cancellation), cancellation);

    private Task<long> JoinAsync(ContentHash name, ContentHash hash, long size, CancellationToken cancellation) =>
        InTurnAsync(_joiners, () => pieces.CompleteAsync(name, hash, size, cancellation), cancellation);

    private static async Task<T> InTurnAsync<T>(SemaphoreSlim places, Func<Task<T>> write, CancellationToken cancellation)
    {
        await places.WaitAsync(cancellation);
        try
        {
            return await write();
        }
        finally
        {
            places.Release();
        }
    }
}
