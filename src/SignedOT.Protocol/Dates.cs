namespace SignedOT.Protocol;

/// <summary>The dates of a study of levels: the start of its first period, and the end of each. A study of changes has none.</summary>
internal static class Dates
{
    public static int DateCount(this Plan plan) => !plan.Levels ? 0 : plan.SingleDate ? 1 : plan.Periods.Count + 1;

    /// <summary>The period that ends at a date, which is -1 for the first of several.</summary>
    public static int PeriodEndingAt(this Plan plan, int date) => plan.SingleDate ? 0 : date - 1;

    public static string DateLabel(this Plan plan, int date) =>
        plan.PeriodEndingAt(date) is >= 0 and var period ? plan.Periods[period].Label
        : plan.FirstDate is "" ? $"before {plan.Periods[0].Label}"
        : plan.FirstDate;

    public static DateInputs Date(this Plan plan, int date)
    {
        var ending = plan.PeriodEndingAt(date);
        var period = plan.Periods[Math.Max(0, ending)].Inputs;
        return new DateInputs
        {
            AtStart = ending < 0 && plan.KnownDates.Count == 0,
            Period = new PeriodInputs
            {
                Rows = period.Rows,
                Columns = period.Columns,
                Data = plan.KnownDates.Count > 0 ? plan.KnownDates[date] : period.Data,
                ForbidSelfFlows = period.ForbidSelfFlows,
                ObservedEnd = ending < 0 ? period.ObservedStart : period.ObservedEnd,
            },
        };
    }
}
