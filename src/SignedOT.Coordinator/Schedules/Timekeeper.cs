using System.Text;
using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>
/// Keeps Quartz in line with the store: a cron trigger for each active schedule, and a job for each step that a run can take.
/// The two share no transaction, so the store decides. A job's name claims its work across replicas, as in <see cref="JobNames"/>.
/// </summary>
internal sealed class Timekeeper(ScheduleStore schedules, RunStore runs, ILogger log) : IStudyListener
{
    private const string CronGroup = "cron";
    private const string RunGroup = "runs";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // Quartz may take a minute to notice a missed time, and never knew of one that passed before the store was first served.
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(5);

    // An outage in the middle of a firing can strand its trigger. Every job is safe to run twice.
    private static readonly TimeSpan Stranded = TimeSpan.FromMinutes(5);

    private readonly HashSet<JobKey> _unusable = [];
    private Dictionary<JobKey, DateTimeOffset> _wantedSince = [];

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
                await SyncTriggersAsync(scheduler, stopping);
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

    private async Task SyncTriggersAsync(IScheduler scheduler, CancellationToken cancellation)
    {
        // Jobs are read first, so that none that another replica has just made for a new schedule looks unwanted.
        var existing = (await scheduler.GetJobKeys(GroupMatcher<JobKey>.GroupEquals(CronGroup), cancellation)).ToHashSet();
        var active = (await schedules.ListAsync("", int.MaxValue, cancellation)).FindAll(schedule => schedule.Due is not null);
        if (existing.Except(active.Select(CronKey)).ToList() is [_, ..] unwanted)
        {
            await scheduler.DeleteJobs(unwanted, cancellation);
        }

        foreach (var schedule in active.Where(schedule => !existing.Contains(CronKey(schedule)) && !_unusable.Contains(CronKey(schedule))))
        {
            await AddCronAsync(scheduler, schedule, cancellation);
        }

        var now = DateTimeOffset.UtcNow;
        List<(JobKey Key, Type Job)> steps =
        [
            .. active.Where(schedule => now - schedule.Due > Overdue && !_unusable.Contains(CronKey(schedule)))
                .Select(schedule => (new JobKey($"{schedule.Id}/overdue", RunGroup), typeof(CronJob))),
            .. (await runs.ReadyAsync(cancellation)).Select(run => (new JobKey(RunJob.Name(run), RunGroup), typeof(RunJob))),
        ];
        _wantedSince = steps.ToDictionary(step => step.Key, step => _wantedSince.GetValueOrDefault(step.Key, now));
        foreach (var (key, job) in steps)
        {
            if (now - _wantedSince[key] > Stranded)
            {
                await scheduler.DeleteJob(key, cancellation);
                _wantedSince[key] = now;
            }

            if (!await scheduler.Exists(key, cancellation))
            {
                var atOnce = SimpleScheduleBuilder.Create().WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires);
                await AddAsync(scheduler, key, job, atOnce, cancellation);
            }
        }
    }

    private async Task AddCronAsync(IScheduler scheduler, ScheduleRecord schedule, CancellationToken cancellation)
    {
        try
        {
            var expression = Timetable.Of(schedule.Definition).Expression;
            var times = CronScheduleBuilder.Create(expression)
                .InTimeZone(expression.TimeZone)
                .WithMisfireInstruction(CronTriggerMisfireInstruction.FireAndProceed);

            // After its last time, only the run that is overdue is left.
            if (expression.GetNextValidTimeAfter(DateTimeOffset.UtcNow) is not null)
            {
                await AddAsync(scheduler, CronKey(schedule), typeof(CronJob), times, cancellation);
            }
        }
        catch (InvalidInputException problem)
        {
            // This machine lacks the time zone, which must not hold up the other schedules.
            _unusable.Add(CronKey(schedule));
            log.ScheduleUnusable(schedule.Definition.Name, problem.Message);
        }
    }

    private static async Task AddAsync(IScheduler scheduler, JobKey key, Type job, IScheduleBuilder times, CancellationToken cancellation)
    {
        try
        {
            await scheduler.ScheduleJob(
                JobBuilder.Create().OfType(job).WithIdentity(key).RequestRecovery().Build(),
                TriggerBuilder.Create().WithIdentity(key.Name, key.Group).WithSchedule(times).StartNow().Build(),
                default,
                cancellation);
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another replica was first.
        }
    }

    // Other times make another job, which takes the place of the old one.
    private static JobKey CronKey(ScheduleRecord schedule) => new(
        $"{schedule.Id}/{ContentHash.Of(Encoding.UTF8.GetBytes($"{schedule.Definition.Cron} {schedule.Definition.TimeZone}")).ToString()[..12]}",
        CronGroup);
}
