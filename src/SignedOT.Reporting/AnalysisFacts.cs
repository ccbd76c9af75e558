using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>What several outputs ask of a period's statistics.</summary>
internal static class AnalysisFacts
{
    public static IEnumerable<string> TemplateNames(this Plan plan) =>
        plan.Analysis.Templates.Select(template => template.Name).Prepend("best-core");

    /// <summary>One for each of <see cref="TemplateNames"/>.</summary>
    public static IEnumerable<TemplateFit?> Fits(this PeriodAnalysis analysis) => analysis.Templates.Prepend(analysis.CoreFit);

    /// <summary>The name gives way to a template of the study's own.</summary>
    public static string TieringName(this Plan plan) => plan.TemplateNames().Contains("tiering") ? "tiering-test" : "tiering";

    /// <summary>Such as "2008Q2 and 2010Q2 (p = 0.005)". There must be a change point.</summary>
    public static string Describe(this Plan plan, ChangeAnalysis analysis) =>
        plan.Describe([.. analysis.Changes.Select(change => (change.Period, change.PValue))]);

    public static string Describe(this Plan plan, IEnumerable<ComovementShift> shifts) =>
        plan.Describe([.. shifts.Select(shift => (shift.Period, shift.PValue))]);

    public static string Describe(this Plan plan, List<(int Period, double PValue)> changes)
    {
        var (lowest, highest) = (changes.Min(change => change.PValue), changes.Max(change => change.PValue));
        return Wording.List(changes.Select(change => plan.PeriodName(change.Period)))
            + (lowest == highest ? $" (p = {lowest:G2})" : $" (p from {lowest:G2} to {highest:G2})");
    }

    /// <summary>The change points that show in most random orders of the entities too. None where that was not checked.</summary>
    public static List<ChangePoint> InAnyOrder(this ChangeAnalysis analysis) =>
        [.. analysis.Changes.Where(change => 2 * change.ReorderingsFound > analysis.Reordering?.Reorderings)];

    public static IEnumerable<(int Period, PeriodTurbulence Turbulence)> Shocks(this PanelFindings? panel) =>
        panel?.Periods.Index().Where(period => period.Item.Shock) ?? [];

    public static double Gross(this PeriodAnalysis analysis) => analysis.Entities.Sum(entity => entity.GrossOut);
}
