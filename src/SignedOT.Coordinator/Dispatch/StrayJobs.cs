using Quartz;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// Deletes the jobs that are in no replica's window. A job recovered from a dead replica joins a window only when it begins, so an
/// outage just then strands it, and its name would claim its work for ever. Without the job, that work is scheduled afresh.
/// </summary>
internal sealed class StrayJobs(Replica replica, Claims claims, ReplicaStore replicas)
{
    // Quartz should have its turn at recovering them first.
    private const int RoundsOfGrace = 4;

    private Dictionary<JobKey, int> _rounds = [];

    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(3);

    public async Task ReviewAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        // An outage starts the count again, because no replica could say what it has meanwhile.
        (var before, _rounds) = (_rounds, []);
        var jobs = await scheduler.GetJobKeys(GroupMatcher<JobKey>.GroupEquals(JobNames.Group), cancellation);
        var owned = claims.Names().Concat(await replicas.JobsElsewhereAsync(replica.Id, cancellation)).ToHashSet();
        _rounds = jobs.Where(job => !owned.Contains(job.Name)).ToDictionary(job => job, job => before.GetValueOrDefault(job) + 1);
        if (_rounds.Keys.Where(job => _rounds[job] > RoundsOfGrace).ToList() is [_, ..] stray)
        {
            await scheduler.DeleteJobs(stray, cancellation);
            claims.Changed.Raise();
        }
    }
}
