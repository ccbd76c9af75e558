using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Tables.Cells;

/// <summary>Periods that are moments in UTC. East of Greenwich, a date's midnight is stored as the evening of the day before.</summary>
internal static class ZonedTimes
{
    private const int EarliestMidnight = 10;
    private const int EuropeanMidnight = 21;

    /// <returns>The zone with a name such as <c>Europe/Berlin</c> or an offset such as <c>+01:00</c>, or null.</returns>
    public static TimeZoneInfo? Find(string name) => name is ['+' or '-', _, _, ':', _, _]
        && TimeSpan.TryParse(name.TrimStart('+'), CultureInfo.InvariantCulture, out var offset) && Math.Abs(offset.TotalHours) <= 14
        ? TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)
        : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;

    /// <param name="key">The periods.</param>
    /// <param name="isUtc">The file's format says that they are in UTC. Text says so itself.</param>
    /// <param name="zone">The zone that the user or the file gives, if any.</param>
    /// <param name="file">For messages.</param>
    /// <param name="findings">Gets the verdict.</param>
    /// <returns>The periods in local time, or null where they are no moments.</returns>
    public static KeyColumn? Localize(KeyColumn key, bool isUtc, string? zone, string file, Findings findings)
    {
        var times = new List<DateTime>();
        foreach (var label in key.Labels)
        {
            if (Moment(label, isUtc) is not { } time)
            {
                return null;
            }

            times.Add(time);
        }

        if (zone is not null && Find(zone) is { } known)
        {
            return key.Relabelled(id => Written(TimeZoneInfo.ConvertTimeFromUtc(times[id], known)));
        }

        // Midnights of one zone are at one time of day, give or take summer time.
        var hours = times.Select(time => time.TimeOfDay.TotalHours is > 0 and var hour ? hour : 24).Distinct().ToList();
        if (hours.Min() is < EarliestMidnight or 24 || hours.Max() - hours.Min() > 1
            || !hours.TrueForAll(hour => double.IsInteger(4 * hour)))
        {
            return key;
        }

        var days = times.ConvertAll(time => time.AddHours(24 - EarliestMidnight).Date);
        var first = times.FindIndex(time => time != time.Date);
        var (stored, next) = (Phrase.Quote(key.Labels[first]), Written(days[first]));
        const string Remedy = "give the zone under data, such as 'time_zone: Europe/Berlin' or 'time_zone: UTC'.";
        var (fitsNextDay, isLate) = (days.TrueForAll(IsMonthEdge), hours.Min() >= EuropeanMidnight);
        if (fitsNextDay && (isLate || !times.TrueForAll(IsMonthEdge)))
        {
            findings.Warning($"{file}: the periods are in UTC, and were read as local midnights, so {stored} is {next}. If not, {Remedy}");
            return key.Relabelled(id => Written(days[id]));
        }

        if (fitsNextDay || isLate)
        {
            findings.Problem(new Place(file, key.FirstLines[first]), $"{stored} is in UTC, and further east it is midnight on {next}. "
                + $"To say which day is meant, {Remedy}");
        }
        else
        {
            findings.Warning($"{file}: the periods were read in UTC. If {stored} stands for midnight on {next}, {Remedy}");
        }

        return key;
    }

    private static DateTime? Moment(string label, bool isUtc)
    {
        var clock = label.Length < 17 ? null : Array.Find(
            ["Z", "UTC", "+00", "+0000", "+00:00"], zone => label.EndsWith(zone, StringComparison.Ordinal));
        return (isUtc || clock is not null) && label is [_, _, _, _, '-', ..]
            && DateTime.TryParse(label[..^(clock?.Length ?? 0)], CultureInfo.InvariantCulture, out var time)
            && time.Year is > 1000 and < 3000
            ? DateTime.SpecifyKind(time, DateTimeKind.Utc)
            : null;
    }

    private static bool IsMonthEdge(DateTime day) => day.Day == 1 || day.AddDays(1).Day == 1;

    private static string Written(DateTime time) => time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
}
