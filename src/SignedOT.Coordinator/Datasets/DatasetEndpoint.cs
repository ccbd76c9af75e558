using Grpc.Core;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Schedules;
using SignedOT.Coordinator.Services;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Schedules;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Datasets;

internal sealed class DatasetEndpoint(DatasetStore datasets, DatasetReader reader, BlobStore blobs, ILogger log)
    : DatasetService.DatasetServiceBase
{
    public override async Task<PutDatasetResponse> PutDataset(PutDatasetRequest request, ServerCallContext context)
    {
        var name = Names.Checked(request.Name, "dataset");
        var hash = request.HasSha256 ? Hashes.Parse(request.Sha256) : ContentHash.Of(request.Content.Span);
        if (hash == ContentHash.Of([]))
        {
            throw new InvalidInputException("The file is empty. Nothing was stored.");
        }

        await (request.HasSha256 ? Task.CompletedTask : blobs.UploadAsync(hash, request.Content.Memory, context.CancellationToken));
        var put = await datasets.PutAsync(name, request.FileName.Printable(), hash, context.CancellationToken);
        log.DatasetStored(name, put.Dataset.Version);
        return put;
    }

    public override Task<DatasetVersion> GetDataset(GetDatasetRequest request, ServerCallContext context) =>
        reader.GetAsync(request.Name, request.Version, context.CancellationToken);

    public override async Task<ListDatasetsResponse> ListDatasets(ListDatasetsRequest request, ServerCallContext context)
    {
        var (size, cancellation) = (Paging.Size(request.PageSize), context.CancellationToken);
        var (version, name) = Paging.Parse(request.PageToken) ?? (long.MaxValue, "");
        var found = request.Name.Length == 0
            ? await datasets.LatestAsync(name, size + 1, cancellation)
            : await datasets.VersionsAsync((await reader.GetAsync(request.Name, 0, cancellation)).Name, version, size + 1, cancellation);
        return new ListDatasetsResponse
        {
            Datasets = { found.Take(size) },
            NextPageToken = found.Count > size ? Paging.Token(found[size - 1].Version, found[size - 1].Name) : "",
        };
    }

    public override async Task<DeleteDatasetResponse> DeleteDataset(DeleteDatasetRequest request, ServerCallContext context)
    {
        var version = request.Version > 0 ? request.Version : throw new InvalidInputException("Name the version to remove.");
        await datasets.RemoveAsync(Names.Checked(request.Name, "dataset"), version, context.CancellationToken);
        return new DeleteDatasetResponse();
    }
}
