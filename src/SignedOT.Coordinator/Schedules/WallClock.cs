namespace SignedOT.Coordinator.Schedules;

/// <summary>Between instants and what a zone's clocks read. It needs only the offset at an instant, which is never in doubt.</summary>
internal sealed class WallClock(TimeZoneInfo zone)
{
    // Longer than any offset, and shorter than the time between two changes of the clocks.
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    public DateTime Read(DateTimeOffset time) => time.ToOffset(zone.GetUtcOffset(time)).DateTime;

    /// <summary>When the clocks first show a reading. For one that they skip, when they skip it.</summary>
    public DateTimeOffset First(DateTime reading) => Instants(reading).Min();

    /// <summary>As <see cref="First"/>, but the second time for a reading that is shown twice.</summary>
    public DateTimeOffset Last(DateTime reading) => Instants(reading).Max();

    /// <summary>Every reading that is still to come is after this one, even if the clocks are about to go back.</summary>
    public DateTime EarliestAhead(DateTimeOffset time) =>
        zone.GetUtcOffset(time + Day) < zone.GetUtcOffset(time)
        && Read(Change(time, time + Day)).AddSeconds(-1) is var back && back < Read(time)
            ? back
            : Read(time);

    private DateTimeOffset[] Instants(DateTime reading)
    {
        var near = new DateTimeOffset(reading, TimeSpan.Zero);
        DateTimeOffset[] candidates = [near - zone.GetUtcOffset(near - Day), near - zone.GetUtcOffset(near + Day)];
        return Array.FindAll(candidates, time => Read(time) == reading) is [_, ..] shown ? shown : [Change(near - Day, near + Day)];
    }

    /// <summary>The first second with the new offset, by bisection.</summary>
    private DateTimeOffset Change(DateTimeOffset before, DateTimeOffset after)
    {
        var (low, high) = (before.ToUnixTimeSeconds(), after.ToUnixTimeSeconds());
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            var isBefore = zone.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds(middle)) == zone.GetUtcOffset(before);
            (low, high) = isBefore ? (middle, high) : (low, middle);
        }

        return DateTimeOffset.FromUnixTimeSeconds(high);
    }
}
