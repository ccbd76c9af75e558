using Grpc.Core;
using SignedOT.Protocol;
using SignedOT.Studies;
using SignedOT.Studies.Revisions;
using DatasetCalls = SignedOT.Protocol.DatasetService.DatasetServiceClient;

namespace SignedOT.Client;

/// <summary>A cluster's named data. Its calls fail as those of <see cref="ClusterClient"/> do.</summary>
internal sealed class DatasetClient(ClusterClient cluster)
{
    public async Task<PutDatasetResponse> PutAsync(string name, InputFile file, CancellationToken cancellation)
    {
        var uploaded = await cluster.UploadAsync([file], cancellation);
        var request = new PutDatasetRequest { Name = name, Sha256 = uploaded[0].Sha256, FileName = file.Name };
        return await CallAsync(datasets => datasets.PutDatasetAsync(request, cancellationToken: cancellation), cancellation);
    }

    /// <summary>Finds NAME, which means its latest version, or NAME@VERSION.</summary>
    public Task<DatasetVersion> GetAsync(string reference, CancellationToken cancellation)
    {
        var (name, version) = Names.Dataset(reference);
        var request = new GetDatasetRequest { Name = name, Version = version };
        return CallAsync(datasets => datasets.GetDatasetAsync(request, cancellationToken: cancellation), cancellation);
    }

    public Task<byte[]> DownloadAsync(DatasetVersion dataset, CancellationToken cancellation) =>
        cluster.DownloadAsync(new ContentHash(dataset.Sha256), $"{dataset.Name}@{dataset.Version}", cancellation);

    /// <summary>Adds the datasets that a bundle refers to and does not hold.</summary>
    public async Task<StudyBundle> SupplyAsync(StudyBundle bundle, CancellationToken cancellation)
    {
        foreach (var reference in bundle.MissingDatasets())
        {
            var dataset = await GetAsync(reference, cancellation);
            bundle = bundle.WithDataset(reference, await DownloadAsync(dataset, cancellation), dataset.Version);
        }

        return bundle;
    }

    /// <summary>Every version of one dataset, or with an empty name the latest of each.</summary>
    public async Task<IReadOnlyList<DatasetVersion>> ListAsync(string name, CancellationToken cancellation)
    {
        var (found, request) = (new List<DatasetVersion>(), new ListDatasetsRequest { Name = name });
        do
        {
            var page = await CallAsync(datasets => datasets.ListDatasetsAsync(request, cancellationToken: cancellation), cancellation);
            request.PageToken = page.NextPageToken;
            found.AddRange(page.Datasets);
        }
        while (request.PageToken.Length > 0);
        return found;
    }

    public Task RemoveAsync(DatasetVersion dataset, CancellationToken cancellation)
    {
        var request = new DeleteDatasetRequest { Name = dataset.Name, Version = dataset.Version };
        return CallAsync(datasets => datasets.DeleteDatasetAsync(request, cancellationToken: cancellation), cancellation);
    }

    private Task<T> CallAsync<T>(Func<DatasetCalls, AsyncUnaryCall<T>> call, CancellationToken cancellation) =>
        cluster.Connection.CallAsync(server => call(new DatasetCalls(server)).ResponseAsync, cancellation);
}
