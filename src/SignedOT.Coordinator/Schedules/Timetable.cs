using Quartz;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Schedules;

/// <summary>When a schedule runs. Quartz finds the readings of the clock that a cron expression names.</summary>
/// <remarks>
/// Quartz is not given the zone. It fires anything with a range or a step twice in a repeated hour, and in Europe/Dublin, whose
/// daylight saving is negative, it stops advancing at the spring change.
/// </remarks>
internal sealed class Timetable
{
    public const string DefaultZone = "UTC";

    private const int Longest = 100;

    private readonly CronExpression _readings;
    private readonly WallClock _clock;
    private readonly bool _runsEveryHour;

    /// <exception cref="InvalidInputException">The expression or the zone is wrong.</exception>
    public Timetable(string cron, string zone)
    {
        (_readings, _clock) = (Parse(cron).WithTimeZone(TimeZoneInfo.Utc), new WallClock(TimeZones.Get(zone).Rules));
        _runsEveryHour = _readings.CronExpressionString.Split(' ')[2] is "*" or "*/1" or "0/1" or "0-23";
    }

    public static Timetable Of(ScheduleDefinition schedule) => new(schedule.Cron, schedule.TimeZone);

    /// <returns>Null if there is no later time.</returns>
    public DateTimeOffset? After(DateTimeOffset time)
    {
        var times = ReadingsAfter(_clock.Read(time)).Select(_clock.First).Where(first => first > time).Take(1);

        // Only a schedule that runs all day long goes on through a repeated hour. For any other, that would be the same run again.
        if (_runsEveryHour)
        {
            times = times.Concat(ReadingsAfter(_clock.EarliestAhead(time)).Take(1).Select(_clock.Last));
        }

        return times.Min(next => (DateTimeOffset?)next);
    }

    /// <summary>The given time, and those after it.</summary>
    public IEnumerable<DateTimeOffset> From(DateTimeOffset? first)
    {
        for (var time = first; time is not null; time = After(time.Value))
        {
            yield return time.Value;
        }
    }

    private IEnumerable<DateTime> ReadingsAfter(DateTime reading)
    {
        while (_readings.GetNextValidTimeAfter(new DateTimeOffset(reading, TimeSpan.Zero)) is { } next)
        {
            yield return reading = next.DateTime;
        }
    }

    private static CronExpression Parse(string cron)
    {
        var fields = cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (cron.Length > Longest || fields is not ([['@', ..]] or { Length: >= 5 and <= 7 }))
        {
            throw Refusal(cron, $"It needs five fields, in at most {Longest} characters.");
        }

        // Most crons run on the days that match either field, but on those that match both if one starts with *. Quartz does not.
        if (fields is [_, _, not ("*" or "?") and var day, _, not ("*" or "?") and var weekday] && (day[0] == '*' || weekday[0] == '*'))
        {
            throw Refusal(cron, "Crons disagree on what a step from * means when both day fields are set. "
                + "Write it as a range, such as 1-31/2, to run on the days that match either field.");
        }

        try
        {
            return CronExpression.Parse(string.Join(' ', fields), fields.Length == 5 ? CronFormat.Unix : CronFormat.Quartz);
        }
        catch (FormatException error)
        {
            throw Refusal(cron, $"{error.Message.Printable(300).TrimEnd('.')}.");
        }
    }

    private static InvalidInputException Refusal(string cron, string reason) => new(
        $"The cron expression {Phrase.Quote(cron)} cannot be used. {reason} The fields are minute, hour, day of the month, month and "
        + "day of the week: '30 6 * * 1-5' is 06:30 from Monday to Friday.");
}
