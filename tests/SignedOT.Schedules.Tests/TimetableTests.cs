using System.Globalization;
using SignedOT.Coordinator.Schedules;

namespace SignedOT.Schedules.Tests;

public class TimetableTests
{
    [Fact]
    public void A_system_that_knows_only_the_names_of_Windows_finds_a_zone_by_its_IANA_name()
    {
        var western = TimeZoneInfo.CreateCustomTimeZone("W. Europe Standard Time", TimeSpan.FromHours(1), "", "");
        TimeZoneInfo? OnWindows(string id) => id == western.Id ? western : null;

        Assert.Equal(("Europe/Berlin", western), TimeZones.Find("Europe/Berlin", OnWindows));
        Assert.Null(TimeZones.Find("Europe/Atlantis", OnWindows));
    }

    [Theory]
    [InlineData("0", "Sun")]
    [InlineData("7", "Sun")]
    [InlineData("1", "Mon")]
    [InlineData("6", "Sat")]
    [InlineData("1-5", "Mon Tue Wed Thu Fri")]
    [InlineData("5-7", "Fri Sat Sun")]
    [InlineData("0-2", "Mon Tue Sun")]
    [InlineData("0-6", "Mon Tue Wed Thu Fri Sat Sun")]
    [InlineData("1-7", "Mon Tue Wed Thu Fri Sat Sun")]
    [InlineData("0-7", "Mon Tue Wed Thu Fri Sat Sun")]
    [InlineData("*/2", "Tue Thu Sat Sun")]
    [InlineData("1-5/2", "Mon Wed Fri")]
    [InlineData("1-7/2", "Mon Wed Fri Sun")]
    [InlineData("2-7/2", "Tue Thu Sat")]
    [InlineData("0-7/3", "Wed Sat Sun")]
    [InlineData("0,3,7", "Wed Sun")]
    [InlineData("sun", "Sun")]
    [InlineData("Mon-Wed,SAT", "Mon Tue Wed Sat")]
    [InlineData("fri-sun", "Fri Sat Sun")]
    [InlineData("mon-fri/2", "Mon Wed Fri")]
    public void Days_of_the_week_are_numbered_as_in_crontab(string field, string days) =>
        Assert.Equal(days, Times($"0 6 * * {field}", "UTC", "2027-03-01", "2027-03-08", "ddd"));

    [Theory]
    [InlineData("0 6 10,20 * 1", "03-01 03-08 03-10 03-15 03-20 03-22 03-29 04-05")]
    [InlineData("0 6 */10 * *", "03-01 03-11 03-21 03-31 04-01")]
    [InlineData("0 6 1 jan,APR *", "04-01")]
    [InlineData("0 6 1 */3 *", "04-01")]
    [InlineData("0 6 31 * *", "03-31")]
    [InlineData("@monthly", "04-01")]
    [InlineData("0 0 6 L * ?", "03-31")]
    public void Dates_follow_crontab_and_either_day_field_is_enough(string cron, string dates) =>
        Assert.Equal(dates, Times(cron, "UTC", "2027-03-01", "2027-04-06", "MM-dd"));

    // Berlin's clocks go from 02:00 to 03:00 on 28 March 2027, and from 03:00 to 02:00 on 31 October. Both are at 01:00 UTC.
    [Theory]
    [InlineData("30 2 * * *", "2027-03-27", "2027-03-30", "27 01:30 28 01:00 29 00:30")]
    [InlineData("30 2 * * *", "2027-10-30", "2027-11-02", "30 00:30 31 00:30 01 01:30")]
    [InlineData("0 2,3 * * *", "2027-03-27 12:00", "2027-03-28 12:00", "28 01:00")]
    [InlineData("30 1-3 * * *", "2027-10-30 12:00", "2027-10-31 12:00", "30 23:30 31 00:30 31 02:30")]
    [InlineData("0 */2 * * *", "2027-10-30 21:00", "2027-10-31 04:00", "30 22:00 31 00:00 31 03:00")]
    [InlineData("30 * * * *", "2027-10-30 23:00", "2027-10-31 03:00", "30 23:30 31 00:30 31 01:30 31 02:30")]
    public void Daylight_saving_neither_skips_nor_doubles_a_run(string cron, string from, string to, string utc) =>
        Assert.Equal(utc, Times(cron, "Europe/Berlin", from, to, "dd HH:mm"));

    // The time zone database calls Ireland's summer its standard time, and its winter the saving.
    [Theory]
    [InlineData("30 1 * * *", "2027-03-27", "2027-03-30", "27 01:30 28 01:00 29 00:30")]
    [InlineData("30 1 * * *", "2027-10-30", "2027-11-02", "30 00:30 31 00:30 01 01:30")]
    [InlineData("*/30 * * * *", "2027-03-28 00:00", "2027-03-28 02:01", "28 00:30 28 01:00 28 01:30 28 02:00")]
    [InlineData("*/30 * * * *", "2027-10-31 00:00", "2027-10-31 02:01", "31 00:30 31 01:00 31 01:30 31 02:00")]
    public void Negative_daylight_saving_is_no_different(string cron, string from, string to, string utc) =>
        Assert.Equal(utc, Times(cron, "Europe/Dublin", from, to, "dd HH:mm"));

    [Theory]
    [InlineData("Africa/Casablanca")]
    [InlineData("America/New_York")]
    [InlineData("America/Santiago")]
    [InlineData("Australia/Lord_Howe")]
    [InlineData("Europe/Dublin")]
    public void A_daily_schedule_runs_once_on_every_day_of_a_year(string zone)
    {
        foreach (var cron in new[] { "0 0 * * *", "30 1 * * *", "15 2 * * *", "30 23 * * *", "30 1-1 * * *" })
        {
            var timetable = new Timetable(cron, zone);
            var days = timetable.From(timetable.After(Utc("2027-01-01"))).Take(365)
                .Select(time => DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, TimeZones.Get(zone).Rules).DateTime).DayNumber)
                .ToList();
            Assert.Equal(Enumerable.Range(days[0], 365), days);
        }
    }

    [Theory]
    [InlineData("* * * *", "UTC", "five fields")]
    [InlineData("", "UTC", "five fields")]
    [InlineData("61 * * * *", "UTC", "cannot be used")]
    [InlineData("0 24 * * *", "UTC", "cannot be used")]
    [InlineData("0 6 * * 8", "UTC", "cannot be used")]
    [InlineData("0 6 * * 1-9", "UTC", "cannot be used")]
    [InlineData("0 6 * * moonday", "UTC", "cannot be used")]
    [InlineData("*/0 * * * *", "UTC", "cannot be used")]
    [InlineData("99999999999 * * * *", "UTC", "cannot be used")]
    [InlineData("@reboot", "UTC", "cannot be used")]
    [InlineData("0 6 */2 * 1", "UTC", "both day fields")]
    [InlineData("0 6 * * *", "Europe/Atlantis", "not a time zone")]
    public void A_mistake_is_refused_with_its_reason(string cron, string zone, string reason) =>
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(() => new Timetable(cron, zone)).Message, StringComparison.Ordinal);

    private static DateTimeOffset Utc(string time) =>
        DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    private static string Times(string cron, string zone, string from, string to, string format)
    {
        var timetable = new Timetable(cron, zone);
        var times = timetable.From(timetable.After(Utc(from))).TakeWhile(time => time < Utc(to));
        return string.Join(' ', times.Select(time => time.UtcDateTime.ToString(format, CultureInfo.InvariantCulture)));
    }
}
