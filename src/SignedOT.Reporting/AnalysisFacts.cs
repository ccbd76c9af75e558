using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>What several outputs ask of a period's statistics.</summary>
internal static class AnalysisFacts
{
    public static IEnumerable<string> TemplateNames(this Plan plan) =>
        plan.Analysis.Templates.Select(template => template.Name).Prepend("best-core");

    /// <summary>One for each of <see cref="TemplateNames"/>.</summary>
    public static IEnumerable<TemplateFit?> Fits(this PeriodAnalysis analysis) => analysis.Templates.Prepend(analysis.CoreFit);

    public static string Describe(this Plan plan, ChangePoint change) => $"{plan.Periods[change.Period].Label} (p = {change.PValue:G2})";

    public static double Gross(this PeriodAnalysis analysis) => analysis.Entities.Sum(entity => entity.GrossOut);
}
