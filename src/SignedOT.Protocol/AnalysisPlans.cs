namespace SignedOT.Protocol;

internal static class AnalysisPlans
{
    /// <summary>The entities' capital at the end of a period, or null where the study has none.</summary>
    public static MatrixRef? CapitalAt(this AnalysisPlan plan, int period) =>
        plan.PeriodCapital.Count > 0 ? plan.PeriodCapital[period] : plan.Capital;
}
