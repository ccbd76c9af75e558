using SignedOT.Protocol;

namespace SignedOT.Cli.Terminal;

/// <summary>A plan in words.</summary>
internal static class PlanText
{
    public static long Solves(Plan plan) =>
        (long)plan.Periods.Count * plan.Generators.Count * plan.References.Count * plan.Settings.Epsilons.Count;

    public static string Headline(Plan plan, string id) =>
        $"Study {plan.Name} ({id}): {Entities(plan)}, {Phrase.Count(plan.Periods.Count, "period")}, {Phrase.Count(Solves(plan), "solve")}";

    /// <summary>Ascending positions in the plan's periods, with each run of neighbours as a range.</summary>
    public static string Periods(Plan plan, IEnumerable<int> periods) => Phrase.List(periods
        .Select((period, rank) => (plan.Periods[period].Label, Run: period - rank))
        .GroupBy(period => period.Run, period => period.Label)
        .Select(run => StatusText.Span(run.First(), run.Last())));

    private static string Entities(Plan plan) => plan.TwoSided
        ? $"{Phrase.Whole(plan.RowLabels.Count)} by {Phrase.Count(plan.ColumnLabels.Count, "entity")}"
        : Phrase.Count(plan.RowLabels.Count, "entity");
}
