using SignedOT.Coordinator.Dispatch;
using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator;

/// <summary>The workers and the work of all replicas together. What it knows of the others is up to a second old.</summary>
internal sealed class ClusterView(Replica replica, Dispatcher dispatcher, ReplicaStore replicas, StudyStore studies, Stalls stalls)
{
    /// <summary>By id. A worker that has just moved between replicas is listed where it connected last.</summary>
    public async Task<List<WorkerStatus>> WorkersAsync(CancellationToken cancellation)
    {
        var workers = dispatcher.Statuses(replica.Id);

        // A process that runs studies on SQLite has the store to itself, so other rows are its predecessors'.
        if (replica.IsClustered || (!replica.IsServer && workers.Count == 0))
        {
            workers.AddRange(await replicas.WorkersElsewhereAsync(replica.Id, cancellation));
        }

        return [.. workers
            .OrderBy(worker => worker.Id, StringComparer.Ordinal)
            .ThenByDescending(worker => worker.ConnectTime)
            .DistinctBy(worker => worker.Id)];
    }

    /// <summary>Those that take new work.</summary>
    public async Task<List<WorkerStatus>> OpenWorkersAsync(CancellationToken cancellation) =>
        (await WorkersAsync(cancellation)).FindAll(worker => worker.State != WorkerState.Draining);

    public async Task<Backlog> BacklogAsync(CancellationToken cancellation)
    {
        var running = await studies.RunningAsync(cancellation);
        var workers = await OpenWorkersAsync(cancellation);
        var stalled = running.RemoveAll(study => stalls.Of(study.Run) is not null);
        return new Backlog
        {
            RunningStudies = running.Count,
            Tasks = running.Sum(study => study.Pending),
            Seconds = running.Sum(study => study.SecondsLeft),
            Workers = workers.Count,
            Slots = workers.Sum(worker => worker.Slots),
            StalledStudies = stalled,
        };
    }
}
