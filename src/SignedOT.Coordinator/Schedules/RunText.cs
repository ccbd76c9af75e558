using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Schedules;

/// <summary>A run that has ended, in the sentences that its history, its log entry, its webhook and the dashboard all show.</summary>
internal static class RunText
{
    public static IEnumerable<string> Sentences(ScheduleRun run)
    {
        if (run.State == RunState.Failed)
        {
            return run.Error.Split('\n');
        }

        string?[] sentences =
        [
            Solved(run),
            .. run.Changes?.Sentences() ?? [],
            run.Unconverged > 0 ? $"{Phrase.Count(run.Unconverged, "solve")} did not converge." : null,
            run.NewShocks.Count > 0 ? $"New shock: {RunShocks.Describe(run.NewShocks)}." : null,
            run.NewChangePoints.Count > 0 ? $"New change point: {Phrase.List(run.NewChangePoints)}." : null,
        ];
        return sentences.OfType<string>();
    }

    private static string Solved(ScheduleRun run)
    {
        var count = run.SolvedPeriods.Sum(range => range.Last - range.First + 1);
        var spans = run.SolvedPeriods
            .Select(range => range.First == range.Last ? range.FirstLabel : $"{range.FirstLabel} to {range.LastLabel}");
        return count == 0
            ? "Solved nothing anew: every period was stored already."
            : $"Solved {Phrase.Whole(count)} of {Phrase.Count(run.Periods, "period")}: {Phrase.List(spans)}.";
    }
}
