using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Summaries;

/// <summary>The few lines that end a run.</summary>
internal static class ClosingSummary
{
    private const int MostSettings = 10;

    public static StudySummary Of(StudyResults results) => new(
        results.Tally.Counts,
        [
            results.Tally.Headline(), .. results.Tally.Warnings().Select(warning => "Warning: " + warning),
            .. Findings(results), .. Changes(results), .. Scores(results), .. ErrorBars(results), .. results.Stress?.Lines ?? [],
        ]);

    private static IEnumerable<string> Findings(StudyResults results)
    {
        var plan = results.Plan;
        if (results.Panel is { } panel && panel.Periods.Any(period => period.HasPValue))
        {
            var shocks = panel.Shocks().Select(shock => plan.PeriodName(shock.Period)).DefaultIfEmpty("none found");
            yield return $"Shocks: {Wording.List(shocks, 8)}.";
        }

        if (results.Panel is { HasComovementPValue: true, Comovement: var shifts })
        {
            yield return $"Change in who moves with whom: {(shifts.Count == 0 ? "none found" : plan.Describe(shifts))}.";
        }
    }

    private static IEnumerable<string> Changes(StudyResults results)
    {
        if (results.Estimate.Changes is { HasPValue: true } changes)
        {
            var observed = results.Observed?.Changes is { HasPValue: true } truth ? $" In the observed flows: {Describe(truth)}." : "";
            var frail = changes.Changes.Except(changes.InAnyOrder()).Select(change => results.Plan.PeriodName(change.Period)).ToList();
            var order = frail.Count == 0 ? ""
                : changes.Reordering is null ? " It may rest on the order of the entities."
                : frail.Count == changes.Changes.Count ? " It rests on the order of the entities."
                : $" {Wording.List(frail)} {(frail.Count == 1 ? "rests" : "rest")} on the order of the entities.";
            yield return $"Structural change: {Describe(changes)}.{order}{observed}";
        }

        string Describe(ChangeAnalysis analysis) => analysis.Changes.Count == 0 ? "none found" : results.Plan.Describe(analysis);
    }

    private static IEnumerable<string> Scores(StudyResults results)
    {
        if (!results.Plan.HasObservedFlows() || new Scoreboard(results) is not { HasScores: true } board)
        {
            return [];
        }

        List<Contender> contenders = [.. board.Settings(MostSettings), .. board.Baselines];
        var width = contenders.Max(contender => contender.Name.Length);
        var shortening = board.Shortening(MostSettings);
        return
        [
            "Error against the observed flows (mean WAPE: 0 is exact, and 1 is no better than guessing zero):",
            .. board.Windows.Length > 1 ? new[] { Line("", board.Windows.Select(window => window.Name()), "") } : [],
            .. contenders.Select(contender => Line(
                contender.Name, contender.Scores.Select(scores => Wording.Fixed(scores.Wape ?? double.NaN)), Remark(board, contender))),
            .. shortening is null ? [] : new[] { "  " + shortening },
            .. board.Verdict(),
            .. Levels(results, board),
        ];

        string Line(string name, IEnumerable<string> cells, string remark) =>
            $"  {name.PadRight(width)}{string.Concat(cells.Select(cell => " " + cell.PadLeft(8)))}  {remark}".TrimEnd();
    }

    /// <summary>How often they held, or with no observed flows what they expect.</summary>
    public static IEnumerable<string> ErrorBars(StudyResults results)
    {
        var (plan, window) = (results.Plan, ScoreWindow.Later);
        if (results.Intervals.ExpectedWape(results.Chosen, window) is not { } expected)
        {
            yield break;
        }

        var held = IntervalScores.Classes.Zip(results.Intervals.Coverage(results.Chosen, window)).SkipLast(1)
            .Where(kind => kind.Second is not null).Select(kind => $"{Wording.Percent(kind.Second!.Value)} of the {kind.First}").ToList();
        yield return held.Count == 0
            ? $"The model expects its errors to add up to about {Wording.Percent(expected)} of the true flows."
            : $"Its {Wording.Percent(plan.Uncertainty.Level)} intervals hold {Wording.List(held)} flows"
                + (plan.TrainingPeriods > 0 ? " in the later periods." : ".");
    }

    // Only a learned reference has levels other than its baseline's.
    private static IEnumerable<string> Levels(StudyResults results, Scoreboard board)
    {
        var (reference, window) = (results.Chosen.Reference, board.Windows[board.JudgedWindow]);
        if (results.Plan.References[reference].Learns() && results.Levels.SideBySide(reference, window) is var (wape, rival))
        {
            yield return $"Its levels have a WAPE of {Wording.Fixed(wape)}, and maximum entropy's {Wording.Fixed(rival)}.";
        }
    }

    private static string Remark(Scoreboard board, Contender contender) =>
        contender.Scores[^1].Unconverged is > 0 and var count
            ? $"{board.Role(contender)} ({Wording.Count(count, "period")} unconverged)".TrimStart()
            : board.Role(contender);
}
