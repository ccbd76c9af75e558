using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator;

/// <summary>
/// What a replica does each second: it tells the others of its workers, reads the backlog, and so learns if the store works.
/// </summary>
internal sealed class Upkeep(
    Replica replica, Dispatcher dispatcher, ReplicaStore replicas, BlobStore blobs, ClusterView cluster, Telemetry telemetry, ILogger log)
{
    private const int RoundsBetweenSweeps = 60;

    private volatile bool _isReady = true;

    public event Action? ReadinessChanged;

    /// <summary>The store could be reached a moment ago. One that is merely full can still be read, and so counts as ready.</summary>
    public bool IsReady => _isReady;

    public async Task RunAsync(IScheduler scheduler, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        var failing = false;
        for (var round = 0; await timer.WaitForNextTickAsync(stopping); round++)
        {
            try
            {
                telemetry.Backlog = await cluster.BacklogAsync(stopping);
                SetReady(true);
                await replicas.PublishAsync(replica.Id, dispatcher.Statuses(replica.Id), stopping);
                if (replica.IsServer && round % RoundsBetweenSweeps == 0)
                {
                    await blobs.SweepExpiredAsync(stopping);

                    // Quartz sets aside a trigger that it failed to fire several times, as it may on a full disk.
                    await scheduler.ResetTriggersFromErrorState(GroupMatcher<TriggerKey>.AnyGroup(), stopping);
                }

                if (failing)
                {
                    log.StoreRecovered();
                }

                failing = false;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                SetReady(error is not StoreException { IsOutage: true });
                if (!failing)
                {
                    log.StoreFailing(error.Message);
                }

                failing = true;
            }
        }
    }

    /// <summary>Takes this replica's workers off the list at once, where they would otherwise fade from it in a few seconds.</summary>
    public async Task WithdrawAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await replicas.WithdrawAsync(replica.Id, patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void SetReady(bool ready)
    {
        if (_isReady != ready)
        {
            _isReady = ready;
            ReadinessChanged?.Invoke();
        }
    }
}
