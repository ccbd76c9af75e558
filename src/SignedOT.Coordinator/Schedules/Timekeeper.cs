using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>
/// Gives Quartz a job for each schedule's next time, and for each step that a run can take. A job's name claims its work across
/// replicas, as in <see cref="JobNames"/>. Quartz and the store share no transaction, so the store decides, and a job that is no
/// longer wanted finds nothing to do.
/// </summary>
internal sealed class Timekeeper(ScheduleStore schedules, RunStore runs, ILogger log) : IStudyListener
{
    private const string Group = "schedules";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // An outage in the middle of a firing can strand its trigger. Every job is safe to run twice.
    private static readonly TimeSpan Stranded = TimeSpan.FromMinutes(5);

    private Dictionary<string, DateTimeOffset> _dueSince = [];

    /// <summary>Raised for what happens on this replica. What happens on others is seen within the interval.</summary>
    public Signal Changed { get; } = new();

    public Task StudyEndedAsync(StudyStatus study, CancellationToken cancellation)
    {
        Changed.Raise();
        return Task.CompletedTask;
    }

    public async Task RunAsync(IScheduler scheduler, CancellationToken stopping)
    {
        var failing = false;
        while (true)
        {
            var changed = Changed.Next;
            try
            {
                await ScheduleJobsAsync(scheduler, stopping);
                failing = false;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                if (!failing)
                {
                    log.CannotKeepSchedules(error.Message);
                }

                failing = true;
            }

            await Signal.WaitAsync(changed, Interval, stopping);
        }
    }

    private async Task ScheduleJobsAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        var now = DateTimeOffset.UtcNow;
        List<(string Name, JobBuilder<IJob> Job, DateTimeOffset Time)> wanted =
        [
            .. (await runs.ReadyAsync(cancellation)).Select(run => (RunJob.Name(run), JobBuilder.Create().OfType<RunJob>(), now)),
            .. (await schedules.ListAsync("", int.MaxValue, cancellation))
                .Where(schedule => schedule.Due is not null)
                .Select(schedule => (DueJob.Name(schedule), JobBuilder.Create().OfType<DueJob>(), schedule.Due!.Value)),
        ];
        _dueSince = wanted.Where(job => job.Time <= now).ToDictionary(job => job.Name, job => _dueSince.GetValueOrDefault(job.Name, now));
        if (wanted.Count == 0)
        {
            return;
        }

        var existing = (await scheduler.GetJobKeys(GroupMatcher<JobKey>.GroupEquals(Group), cancellation)).ToHashSet();
        foreach (var (name, job, time) in wanted)
        {
            var key = new JobKey(name, Group);
            if (!existing.Contains(key))
            {
                await AddAsync(scheduler, key, job, time, cancellation);
            }
            else if (now - _dueSince.GetValueOrDefault(name, now) > Stranded)
            {
                await scheduler.DeleteJob(key, cancellation);
                _dueSince.Remove(name);
            }
        }
    }

    private static async Task AddAsync(
        IScheduler scheduler, JobKey key, JobBuilder<IJob> job, DateTimeOffset time, CancellationToken cancellation)
    {
        var trigger = TriggerBuilder.Create()
            .WithIdentity(key.Name, Group)
            .WithSchedule(SimpleScheduleBuilder.Create().WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires))
            .StartAt(time);
        try
        {
            var detail = job.WithIdentity(key).RequestRecovery().Build();
            await scheduler.ScheduleJob(detail, trigger.Build(), default, cancellation);
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another replica was first.
        }
    }
}
