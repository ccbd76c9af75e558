namespace SignedOT.Studies.Panels;

/// <summary>The totals of every entity at every date.</summary>
/// <param name="Timeline">The dates.</param>
/// <param name="Sides">The entities, in the study's order.</param>
/// <param name="Dates">One for each date.</param>
/// <param name="Levels">A period is the change from one date to the next. Otherwise each date is a period.</param>
internal sealed record Panel(Timeline Timeline, Sides Sides, Snapshot[] Dates, bool Levels)
{
    /// <summary>The levels are those of one date, so the one period is the change to them from nothing.</summary>
    public bool IsSingleDate => Levels && Dates.Length == 1;

    /// <summary>The date at which the first period ends.</summary>
    public int FirstEnd => Levels && !IsSingleDate ? 1 : 0;

    public int Periods => Dates.Length - FirstEnd;
}
