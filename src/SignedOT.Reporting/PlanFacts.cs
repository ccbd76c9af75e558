using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting;

/// <summary>What several outputs ask of a plan.</summary>
internal static class PlanFacts
{
    public static bool HasObservedFlows(this Plan plan) => plan.Periods.Any(period => period.Inputs.ObservedEnd is not null);

    public static bool HasCost(this Plan plan) => plan.Periods.Any(period => period.Inputs.Cost is not null);

    public static long SolveCount(this Plan plan) =>
        (long)plan.Periods.Count * plan.Generators.Count * plan.References.Count * plan.Settings.Epsilons.Count;

    public static int BandCount(this Plan plan) => BandLayout.CountFor(plan.Settings.Bands);

    public static string BandName(this Plan plan, int band) => BandLayout.Name(band, plan.Settings.Bands);

    public static List<string> BandNames(this Plan plan) => [.. Enumerable.Range(0, plan.BandCount()).Select(plan.BandName)];

    public static IEnumerable<string> NoticesOf(this Plan plan, NoticeKind kind) =>
        plan.Notices.Where(notice => notice.Kind == kind).Select(notice => notice.Text);

    /// <summary>In a two-sided study the column entities are numbered after the row entities.</summary>
    public static string EntityLabel(this Plan plan, int entity) =>
        entity < plan.RowLabels.Count ? plan.RowLabels[entity] : plan.ColumnLabels[entity - plan.RowLabels.Count];

    /// <summary>A series is one entity's total on one side. The rows come first, and the columns follow.</summary>
    public static bool IsOutgoing(this Plan plan, int series) => series < plan.RowLabels.Count;

    public static int EntityOf(this Plan plan, int series) =>
        plan.TwoSided || plan.IsOutgoing(series) ? series : series - plan.RowLabels.Count;

    public static int EntityCount(this Plan plan) => plan.RowLabels.Count + (plan.TwoSided ? plan.ColumnLabels.Count : 0);

    /// <summary>A two-sided study has an <c>(outside)</c> at the end of each side.</summary>
    public static bool IsOutside(this Plan plan, int entity) =>
        plan.HasOutside && (entity == plan.RowLabels.Count - 1 || entity == plan.EntityCount() - 1);

    /// <summary>Leaves epsilon out where the study has only one.</summary>
    public static string Describe(this Plan plan, Setting setting) =>
        plan.Describe(setting.Generator, setting.Reference)
        + (plan.Settings.Epsilons.Count > 1 ? $", epsilon {Wording.Number(plan.Settings.Epsilons[setting.Epsilon])}" : "");

    public static string Describe(this Plan plan, int generator, int reference) =>
        $"{plan.Generators[generator].Name} / {plan.References[reference].Name}";

    public static string Describe(this Plan plan, NamedBaseline baseline) =>
        $"{baseline.Method} / {(plan.References[baseline.Reference] is { Learning: not null } learned
            ? learned.Spec.Kind.ToString().ToLowerInvariant()
            : plan.References[baseline.Reference].Name)}";

    public static string Amount(this Plan plan, double value) => $"{Wording.Number(value)} {plan.Unit}".TrimEnd();

    public static string Span(this Plan plan, int first, int last) =>
        first == last ? plan.Periods[first].Label : $"{plan.Periods[first].Label} to {plan.Periods[last].Label}";

    /// <summary>The windows that scores are given for, in order of time, with the whole study last.</summary>
    public static ScoreWindow[] Windows(this Plan plan) => plan.TrainingPeriods > 0 && plan.TrainingPeriods < plan.Periods.Count
        ? [ScoreWindow.Training, ScoreWindow.Later, ScoreWindow.All]
        : [ScoreWindow.All];

    public static string Name(this ScoreWindow window) => window switch
    {
        ScoreWindow.Training => "training",
        ScoreWindow.Later => "later",
        _ => "all",
    };

    public static (int First, int Last) PeriodsOf(this Plan plan, ScoreWindow window) => (
        window == ScoreWindow.Later ? plan.TrainingPeriods : 0,
        (window == ScoreWindow.Training ? plan.TrainingPeriods : plan.Periods.Count) - 1);
}
