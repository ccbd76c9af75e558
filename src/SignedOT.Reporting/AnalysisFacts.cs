using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>What several outputs ask of a period's statistics.</summary>
internal static class AnalysisFacts
{
    public static IEnumerable<string> TemplateNames(this Plan plan) =>
        plan.Analysis.Templates.Select(template => template.Name).Prepend("best-core");

    /// <summary>One for each of <see cref="TemplateNames"/>.</summary>
    public static IEnumerable<TemplateFit?> Fits(this PeriodAnalysis analysis) => analysis.Templates.Prepend(analysis.CoreFit);

    /// <summary>Such as "2008Q2 and 2010Q2 (p = 0.005)". There must be a change point.</summary>
    public static string Describe(this Plan plan, ChangeAnalysis analysis)
    {
        var (lowest, highest) = (analysis.Changes.Min(change => change.PValue), analysis.Changes.Max(change => change.PValue));
        return Wording.List(analysis.Changes.Select(change => plan.Periods[change.Period].Label))
            + (lowest == highest ? $" (p = {lowest:G2})" : $" (p from {lowest:G2} to {highest:G2})");
    }

    public static double Gross(this PeriodAnalysis analysis) => analysis.Entities.Sum(entity => entity.GrossOut);
}
