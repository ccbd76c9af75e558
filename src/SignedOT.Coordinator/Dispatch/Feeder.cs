using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// Keeps a small window of Quartz jobs scheduled, because Quartz slows to a crawl under a long list. Each round compares the store's
/// unfinished work with the jobs that exist, so it does not matter what was lost or repeated between rounds.
/// </summary>
internal sealed class Feeder(
    Replica replica, StudyStore studies, StudyControl control, BatchStore batches, Dispatcher dispatcher, Claims claims, ILogger log)
{
    private const int PlannersAtOnce = 4;

    private Dictionary<StudyRun, long> _lastTurns = [];
    private long _turn;

    public async Task RunAsync(IScheduler scheduler, CancellationToken stopping)
    {
        // Whatever happens on this replica raises the signal. The interval is for what happens on others.
        var interval = TimeSpan.FromMilliseconds(replica.IsClustered ? 200 : 1000);
        var failing = false;
        while (true)
        {
            var changed = claims.Changed.Next;
            try
            {
                await FeedAsync(scheduler, stopping);
                if (failing)
                {
                    (failing, claims.StoreTrouble) = (false, null);
                }
            }
            catch (ObjectAlreadyExistsException)
            {
                // Another replica claimed some of the same work first.
                continue;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                if (!failing)
                {
                    log.CannotSchedule(error.Message, error is StoreException or SchedulerException ? null : error);
                }

                (failing, claims.StoreTrouble) = (true, claims.StoreTrouble ?? error.Message);
                await Task.Delay(interval, stopping);
            }

            await Signal.WaitAsync(changed, interval, stopping);
        }
    }

    private async Task FeedAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        var running = await studies.RunningAsync(cancellation);
        await control.RenewOutdatedAsync(running, cancellation);
        running.RemoveAll(study => study.Numerics != TaskSpecs.NumericsVersion || !replica.Runs(study.Run.Study));
        var (open, overdue) = claims.Review([.. running.Select(study => study.Run)]);
        if (overdue.Count > 0)
        {
            // An outage in the middle of a firing can strand its trigger. The work is still in the store, and is scheduled afresh.
            await scheduler.DeleteJobs(overdue, cancellation);
            overdue.ForEach(claims.Remove);
        }

        var window = new Window(dispatcher.Offers(), open.FindAll(claim => claim.MemoryBytes is not null), replica.IsClustered);
        var plans = running
            .Where(study => study.AwaitsPlanning)
            .Select(study => new Claim(JobNames.Planning(study.Run, study.StagesPlanned), study.Run, null))
            .Except(open)
            .ToList();
        var hungry = running.FindAll(study => study.Pending > 0 && window.RoomFor(study.Run) > 0);
        if (plans.Count + hungry.Count == 0)
        {
            return;
        }

        // Jobs are read before batches: a job that ends in between has then taken its batch with it.
        var query = new JobQuery { Group = GroupMatcher<JobKey>.GroupEquals(JobNames.Group), Take = PagedQuery.All };
        var taken = (await scheduler.QueryJobs(query, cancellation)).Items.Select(job => job.Key).ToHashSet();
        taken.UnionWith(open.Select(claim => claim.Key));
        List<Claim> chosen =
        [
            .. plans.Where(plan => !taken.Contains(plan.Key)).Take(PlannersAtOnce - open.Count(claim => claim.MemoryBytes is null)),
            .. await ChooseBatchesAsync(hungry, window, taken, cancellation),
        ];
        _lastTurns = running.ToDictionary(study => study.Run, study => _lastTurns.GetValueOrDefault(study.Run));
        await ScheduleAsync(scheduler, chosen, cancellation);
    }

    /// <summary>Each place goes to the study with the fewest claims, and among those to the one that has waited longest.</summary>
    private async Task<List<Claim>> ChooseBatchesAsync(
        List<StudyRecord> hungry, Window window, HashSet<JobKey> taken, CancellationToken cancellation)
    {
        var chosen = new List<Claim>();
        var lines = hungry.ConvertAll(study => new Line(study.Run) { MemoryBytes = window.LargestMemory });
        while (lines.MinBy(line => (window.ClaimsOf(line.Run), _lastTurns.GetValueOrDefault(line.Run))) is { } line)
        {
            var room = line.MemoryBytes > 0 ? window.RoomFor(line.Run) : 0;
            if (room > 0 && line.Heads is null)
            {
                var heads = await batches.HeadsAsync(line.Run, line.MemoryBytes, taken.Count + room, cancellation);
                line.Heads = new(heads.Where(head => !taken.Contains(JobNames.Running(head.Id))));
            }

            if (room <= 0 || !line.Heads!.TryDequeue(out var batch))
            {
                lines.Remove(line);
            }
            else if (window.Admits(batch))
            {
                chosen.Add(window.Add(batch));
                taken.Add(chosen[^1].Key);
                _lastTurns[line.Run] = ++_turn;
            }
            else
            {
                // The workers that fit it are full. The study may still have work for smaller ones.
                (line.MemoryBytes, line.Heads) = (window.MemoryBelow(batch), null);
            }
        }

        return chosen;
    }

    private async Task ScheduleAsync(IScheduler scheduler, List<Claim> chosen, CancellationToken cancellation)
    {
        if (chosen.Count == 0)
        {
            return;
        }

        var jobs = new Dictionary<IJobDetail, IReadOnlyCollection<ITrigger>>();
        foreach (var claim in chosen)
        {
            var job = JobBuilder.Create().OfType(claim.MemoryBytes is null ? typeof(PlanJob) : typeof(BatchJob));
            var trigger = TriggerBuilder.Create()
                .WithIdentity(claim.Key.Name, JobNames.Group)
                .WithSchedule(SimpleScheduleBuilder.Create().WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires))

                // It was claimed for the workers here. Quartz lets another replica have it once this one is down.
                .WithPreferredNode(replica.IsClustered ? PreferredNode.For(replica.Id) : PreferredNode.None)
                .StartNow();
            jobs[job.WithIdentity(claim.Key).RequestRecovery().Build()] = [trigger.Build()];
            claims.Add(claim);
        }

        try
        {
            await scheduler.ScheduleJobs(jobs, default, cancellation);
        }
        catch
        {
            chosen.ForEach(claim => claims.Remove(claim.Key));
            throw;
        }
    }

    /// <summary>A study's unclaimed batches up to some size, read when first needed.</summary>
    private sealed class Line(StudyRun run)
    {
        public StudyRun Run => run;

        public long MemoryBytes { get; set; }

        public Queue<BatchHead>? Heads { get; set; }
    }
}
