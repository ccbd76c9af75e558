using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Schedules;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator;

/// <summary>What a server looks over now and then. Each has a loop of its own, so a long one delays no other.</summary>
internal sealed class Chores(
    Sweeper sweeper, StrayJobs strays, Stalls stalls, StalledRuns stalledRuns, StudyStore studies, ClusterView cluster, ILogger log)
{
    public Task RunAsync(IScheduler scheduler, CancellationToken stopping) => Task.WhenAll(
        RepeatAsync(TimeSpan.FromMinutes(1), () => TidyAsync(scheduler, stopping), stopping),
        RepeatAsync(StrayJobs.Interval, () => strays.ReviewAsync(scheduler, stopping), stopping),
        RepeatAsync(Stalls.Interval, () => ReviewStallsAsync(stopping), stopping));

    private async Task TidyAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        // Quartz sets aside a trigger that it failed to fire several times, as it may on a full disk.
        await scheduler.ResetTriggersFromErrorState(GroupMatcher<TriggerKey>.AnyGroup(), cancellation);
        await sweeper.SweepAllAsync(cancellation);
    }

    private async Task ReviewStallsAsync(CancellationToken cancellation)
    {
        var running = await studies.RunningAsync(cancellation);
        var before = running.ToDictionary(study => study.Run, study => stalls.Of(study.Run) is not null);
        await stalls.ReviewAsync(running, running.Count > 0 ? await cluster.OpenWorkersAsync(cancellation) : [], cancellation);
        foreach (var (run, wasStalled) in before)
        {
            if (stalls.Of(run) is { } stall)
            {
                if (!wasStalled)
                {
                    log.StudyStalled(run.Study, stall.Message);
                }

                await stalledRuns.AttendAsync(run, stall.Message, cancellation);
            }
        }
    }

    private async Task RepeatAsync(TimeSpan interval, Func<Task> chore, CancellationToken stopping)
    {
        for (var pause = TimeSpan.FromSeconds(1); ; pause = interval)
        {
            await Task.Delay(pause, stopping);
            try
            {
                await chore();
            }
            catch (Exception error) when (error is StoreException or SchedulerException)
            {
                // The upkeep tells of a failing store.
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                log.ChoreFailed(error);
            }
        }
    }
}
