using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator;

/// <summary>
/// What a replica does each second: it tells the others of its workers and jobs, reads the backlog, and so learns if the store works.
/// </summary>
internal sealed class Upkeep(
    Replica replica,
    Dispatcher dispatcher,
    Claims claims,
    ReplicaStore replicas,
    Database database,
    ClusterView cluster,
    Telemetry telemetry,
    ILogger log)
{
    private volatile bool _isReady = true;

    public event Action? ReadinessChanged;

    /// <summary>The store took a write a moment ago. One that is merely full can still be read, and so counts as ready.</summary>
    public bool IsReady => _isReady;

    public async Task RunAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        var failing = false;
        while (await timer.WaitForNextTickAsync(stopping))
        {
            try
            {
                await ReportAsync(stopping);
                SetReady(true);
                if (failing)
                {
                    claims.StoreTrouble = null;
                    log.StoreRecovered();
                }

                failing = false;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                SetReady(error is not StoreException { IsOutage: true });
                claims.StoreTrouble = IsReady ? claims.StoreTrouble : error.Message;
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

    private async Task ReportAsync(CancellationToken stopping)
    {
        // A link that is cut gives no error, only silence. SQLite's one writer may just be busy.
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(replica.IsClustered ? Wire.SilenceLimit : Timeout.InfiniteTimeSpan);
        var cancellation = patience.Token;
        try
        {
            telemetry.Backlog = await cluster.BacklogAsync(cancellation).WaitAsync(cancellation);
            await replicas.PublishAsync(replica.Id, dispatcher.Statuses(replica.Id), claims.Names(), cancellation).WaitAsync(cancellation);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            database.Reconnect();
            throw new StoreException($"The database did not answer for {Wire.SilenceLimit.TotalSeconds} s.", isOutage: true);
        }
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
