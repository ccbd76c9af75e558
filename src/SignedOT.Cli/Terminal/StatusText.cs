using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Cli.Terminal;

/// <summary>A study's status in words.</summary>
internal static class StatusText
{
    public static string State(StudyStatus status) => status.State.ToString().ToLowerInvariant();

    public static long Ended(TaskCounts tasks) => tasks.Reused + tasks.Solved + tasks.Failed;

    public static string Tasks(StudyStatus status) => $"{Phrase.Whole(Ended(status.Tasks))} of {Phrase.Count(status.Tasks.Total, "task")}";

    public static string Stage(StudyStatus status) => Stages.Numbered(status.Stage)?.Activity ?? "Running";

    public static string Percent(StudyStatus status) => $"{(int)(100 * status.Progress)}%";

    /// <summary>The counts, with the time left once that can be told.</summary>
    public static string Progress(StudyStatus status) =>
        Tasks(status)
        + (status.Tasks.Failed > 0 ? $", {Phrase.Whole(status.Tasks.Failed)} failed" : "")
        + (status is { Waiting: null, TimeLeft: { } left }
            ? $", about {Amounts.Duration(TimeSpan.FromSeconds(Math.Max(1, Math.Ceiling(left.ToTimeSpan().TotalSeconds))))} left"
            : "");

    /// <summary>What a study that has ended computed, and what it found in the store.</summary>
    public static string Work(StudyStatus status)
    {
        var tasks = status.Tasks;
        if (tasks is { Solved: 0, Failed: 0 })
        {
            return $"Nothing solved anew: reused {Phrase.Count(tasks.Reused, "task")} from the store.";
        }

        var time = status.EndTime is null ? "" : $" in {Amounts.Duration((status.EndTime - status.SubmitTime).ToTimeSpan())}";
        var reuse = tasks.Reused > 0 ? $", and reused {Phrase.Whole(tasks.Reused)} from the store" : "";
        var periods = NewPeriods(status) is { } some ? $" Periods solved anew: {some}." : "";
        return $"Ran {Phrase.Count(tasks.Solved + tasks.Failed, "task")}{time}{reuse}.{periods}";
    }

    /// <summary>Null unless some periods were new and others were not.</summary>
    public static string? NewPeriods(StudyStatus status) =>
        status.NewPeriods.Sum(range => range.Last - range.First + 1) is > 0 and var count && count < status.Periods
            ? Phrase.List(status.NewPeriods.Select(range => Span(range.FirstLabel, range.LastLabel)))
            : null;

    public static string Span(string first, string last) => first == last ? first : $"{first} to {last}";
}
