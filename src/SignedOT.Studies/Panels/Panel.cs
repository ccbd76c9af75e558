namespace SignedOT.Studies.Panels;

/// <summary>The totals of every entity at every date.</summary>
/// <param name="Timeline">The dates.</param>
/// <param name="Sides">The entities, in the study's order.</param>
/// <param name="Dates">One for each date.</param>
/// <param name="Levels">A period is the change from one date to the next. Otherwise each date is a period.</param>
internal sealed record Panel(Timeline Timeline, Sides Sides, Snapshot[] Dates, bool Levels)
{
    /// <summary>The date at which the first period ends.</summary>
    public int FirstEnd => Levels ? 1 : 0;

    public int Periods => Dates.Length - FirstEnd;
}
