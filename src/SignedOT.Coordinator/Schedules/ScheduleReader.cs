using Google.Protobuf.WellKnownTypes;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>What can be told about a schedule.</summary>
internal sealed class ScheduleReader(ScheduleStore schedules, RunStore runs)
{
    private const int TimesShown = 3;

    public static NotStoredException Unknown(string name) =>
        new($"There is no schedule '{name.Printable()}'. `signedot schedule list` shows the names.");

    public async Task<ScheduleRecord> GetAsync(string name, CancellationToken cancellation) =>
        await schedules.FindByNameAsync(name, cancellation) ?? throw Unknown(name);

    /// <summary>By name, from just after a given one.</summary>
    public async Task<List<Schedule>> ListAsync(string after, int count, CancellationToken cancellation)
    {
        var described = new List<Schedule>();
        foreach (var schedule in await schedules.ListAsync(after, count, cancellation))
        {
            described.Add(await DescribeAsync(schedule, cancellation));
        }

        return described;
    }

    public async Task<Schedule> DescribeAsync(ScheduleRecord schedule, CancellationToken cancellation)
    {
        var definition = schedule.Definition;
        var latest = await runs.ListAsync(schedule.Id, long.MaxValue, 2, cancellation);
        return new Schedule
        {
            Name = definition.Name,
            Cron = definition.Cron,
            TimeZone = definition.TimeZone,
            KeepRuns = definition.KeepRuns,
            StudyFileName = definition.StudyFileName,
            Paused = schedule.IsPaused,
            NextTimes = { NextTimes(schedule).Take(TimesShown).Select(Timestamp.FromDateTimeOffset) },
            LastRun = (latest.Find(record => record.Step != RunStep.Wait) ?? latest.FirstOrDefault())?.Run,
            LastGoodRun = await runs.LastGoodAsync(schedule.Id, cancellation),
        };
    }

    // The run for an overdue time stands for all others up to now.
    private static IEnumerable<DateTimeOffset> NextTimes(ScheduleRecord schedule)
    {
        if (schedule.Due is not { } due)
        {
            return [];
        }

        var (timetable, now) = (Timetable.Of(schedule.Definition), DateTimeOffset.UtcNow);
        return timetable.From(timetable.After(due > now ? due : now)).Prepend(due);
    }
}
