namespace SignedOT.Tables;

/// <summary>What a kind of table holds: a value under one or two labels, and perhaps a period.</summary>
/// <param name="First">The first label.</param>
/// <param name="Second">The second label.</param>
/// <param name="Values">What the column of values may be called, likeliest first. Empty where the table is a list of entities.</param>
/// <param name="HasPeriods">It may have periods.</param>
internal sealed record TableShape(Role First, Role? Second, Role[] Values, bool HasPeriods)
{
    public static TableShape Totals { get; } = new(Role.Entity, Role.Side, [Role.Value], HasPeriods: true);

    public static TableShape RowTotals { get; } = new(Role.Entity, null, [Role.Value, Role.Out], HasPeriods: true);

    public static TableShape ColumnTotals { get; } = new(Role.Entity, null, [Role.Value, Role.In], HasPeriods: true);

    public static TableShape PairsByPeriod { get; } = new(Role.From, Role.To, [Role.Value], HasPeriods: true);

    public static TableShape Pairs { get; } = PairsByPeriod with { HasPeriods = false };

    public static TableShape Costs { get; } = PairsByPeriod with { Values = [Role.Cost, Role.Value, Role.Distance] };

    public static TableShape Distances { get; } = Pairs with { Values = [Role.Distance, Role.Value, Role.Cost] };

    public static TableShape Entities { get; } = new(Role.Entity, null, [], HasPeriods: false);

    /// <summary>The columns of its plainest layout, but for the period.</summary>
    public Role[] Needs =>
        Second == Role.Side ? [First, Role.Out, Role.In] : [.. new[] { First, Second }.OfType<Role>(), .. Values.Take(1)];
}
