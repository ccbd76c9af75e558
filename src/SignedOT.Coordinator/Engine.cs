using Quartz;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Schedules;

namespace SignedOT.Coordinator;

/// <summary>The part of a coordinator that runs studies: Quartz, and the loops beside it.</summary>
internal sealed class Engine(
    ISchedulerFactory schedulers, Feeder feeder, Upkeep upkeep, Timekeeper? timekeeper = null, Chores? chores = null)
    : IDisposable
{
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _stopping = new();
    private IScheduler? _scheduler;
    private Task? _loops;

    /// <summary>Starts Quartz. Unless this is a server, that does not need the store yet.</summary>
    public async Task StartSchedulerAsync(CancellationToken cancellation)
    {
        _scheduler = await schedulers.GetScheduler(cancellation);
        await _scheduler.Start(cancellation);
    }

    /// <summary>Takes up the store's work, once the store is open and the scheduler has started.</summary>
    public void StartWork() => _loops = Task.WhenAll(
        Task.Run(() => feeder.RunAsync(_scheduler!, _stopping.Token), CancellationToken.None),
        upkeep.RunAsync(_stopping.Token),
        timekeeper?.RunAsync(_scheduler!, _stopping.Token) ?? Task.CompletedTask,
        chores?.RunAsync(_scheduler!, _stopping.Token) ?? Task.CompletedTask);

    public async Task StopAsync()
    {
        await _stopping.CancelAsync();
        await (_loops ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_scheduler is not null)
        {
            // Quartz goes on trying to record its last jobs for as long as the database is down.
            await _scheduler.Shutdown(waitForJobsToComplete: true).AsTask().WaitAsync(StopPatience)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (_loops is not null)
        {
            await upkeep.WithdrawAsync();
        }
    }

    public void Dispose() => _stopping.Dispose();
}
