using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using SignedOT.Cli.Terminal;
using SignedOT.Coordinator.Schedules;
using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Schedules;

/// <summary>Schedules and their runs in words.</summary>
internal static class ScheduleText
{
    public static string State(ScheduleRun run) => run.State.ToString().ToLowerInvariant();

    /// <summary>When a run came to its present state.</summary>
    public static Timestamp Moment(ScheduleRun run) => run.EndTime ?? run.StartTime ?? run.DueTime;

    /// <summary>On the schedule's clock, or in UTC if this machine does not know its zone. The offset tells which.</summary>
    public static string Time(Timestamp time, string zone) => TimeZoneInfo
        .ConvertTime(time.ToDateTimeOffset(), TimeZones.Find(zone)?.Rules ?? TimeZoneInfo.Utc)
        .ToString("ddd yyyy-MM-dd HH:mm:ss zzz", CultureInfo.InvariantCulture);

    public static void PrintTimes(Schedule schedule)
    {
        Screen.Print(schedule switch
        {
            { Paused: true } => $"The schedule {schedule.Name} is paused.",
            { NextTimes: [] } => $"The schedule {schedule.Name} has no time that is still to come.",
            _ => $"The schedule {schedule.Name} runs next at these times ({schedule.TimeZone}):",
        });
        foreach (var time in schedule.NextTimes)
        {
            Screen.Print($"  {Time(time, schedule.TimeZone)}");
        }
    }

    public static string Headline(ScheduleRun run) =>
        $"Run {run.Number} of {run.Schedule}{(run.Triggered ? " (triggered)" : "")} "
        + $"{(run.EndTime is null ? $"has been {State(run)} since" : $"{State(run)} at")} {Amounts.Moment(Moment(run))}"
        + (run.Datasets.Count > 0 ? $", on {Phrase.List(RunJson.Versions(run))}" : "")
        + (run.StudyId.Length > 0 ? $", as study {run.StudyId}." : ".");

    public static void Print(ScheduleRun run)
    {
        Screen.Print(Headline(run));
        foreach (var sentence in run.Summary)
        {
            Screen.Print($"  {sentence}");
        }
    }
}
