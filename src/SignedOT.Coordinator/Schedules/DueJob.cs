using Quartz;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>Asks for a run when a schedule's time has come. Quartz stores this type's name, so renaming it needs a migration.</summary>
internal sealed class DueJob(ScheduleStore schedules, Timekeeper timekeeper) : IJob
{
    public static string Name(ScheduleRecord schedule) => $"{schedule.Id}/{schedule.Due?.ToUnixTimeSeconds()}";

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        // Quartz may fire a few milliseconds early.
        var now = DateTimeOffset.UtcNow;
        var time = context.ScheduledFireTimeUtc is { } scheduled && scheduled > now ? scheduled : now;
        await schedules.FireAsync(context.JobDetail.Key.Name.Split('/')[0], time, cancellationToken);
        timekeeper.Changed.Raise();
    }
}
