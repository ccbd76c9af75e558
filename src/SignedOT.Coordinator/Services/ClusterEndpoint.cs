using Grpc.Core;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Services;

internal sealed class ClusterEndpoint(ClusterView cluster) : ClusterService.ClusterServiceBase
{
    public override async Task<ListWorkersResponse> ListWorkers(ListWorkersRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var after = Paging.Parse(request.PageToken)?.Text;
        var workers = (await cluster.WorkersAsync(context.CancellationToken))
            .FindAll(worker => string.CompareOrdinal(worker.Id, after) > 0);
        return new ListWorkersResponse
        {
            Workers = { workers.Take(size) },
            NextPageToken = workers.Count > size ? Paging.Token(0, workers[size - 1].Id) : "",
        };
    }

    public override Task<Backlog> GetBacklog(GetBacklogRequest request, ServerCallContext context) =>
        cluster.BacklogAsync(context.CancellationToken);
}
