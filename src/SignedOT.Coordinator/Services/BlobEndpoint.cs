using Grpc.Core;
using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Services;

internal sealed class BlobEndpoint(BlobStore blobs) : BlobService.BlobServiceBase
{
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
        var hash = Hashes.Parse(header.Sha256);
        if (header.Size is < 0 or > Limits.FileBytes)
        {
            throw new InvalidInputException(
                $"A file may have at most {Text.Size(Limits.FileBytes)}, and this one has {header.Size} bytes.");
        }

        // It grows with what arrives, so that a size that is only claimed costs nothing.
        var content = Array.Empty<byte>();
        var received = 0;
        do
        {
            var data = requestStream.Current.Data;
            if (data.Length > header.Size - received)
            {
                throw new InvalidInputException($"The upload is longer than the {header.Size} bytes that it announced.");
            }

            if (received + data.Length > content.Length)
            {
                Array.Resize(ref content, (int)Math.Min(header.Size, 4L * (received + data.Length)));
            }

            data.CopyTo(content, received);
            received += data.Length;
        }
        while (await requestStream.MoveNext(cancellation));

        if (received < header.Size || ContentHash.Of(content) != hash)
        {
            throw new InvalidInputException(received < header.Size
                ? $"The upload ended after {received} of its {header.Size} bytes. Nothing was stored."
                : "The upload does not match its SHA-256. Nothing was stored.");
        }

        await blobs.UploadAsync(hash, content, cancellation);
        return new UploadBlobResponse();
    }

    public override async Task ReadBlobs(
        ReadBlobsRequest request, IServerStreamWriter<ReadBlobsResponse> responseStream, ServerCallContext context)
    {
        await foreach (var chunks in blobs.StreamAsync(Hashes.Parse(request.Sha256), context.CancellationToken))
        {
            await responseStream.WriteAsync(new ReadBlobsResponse { Chunks = { chunks } }, context.CancellationToken);
        }
    }
}
