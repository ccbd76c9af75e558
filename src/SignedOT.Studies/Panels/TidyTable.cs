namespace SignedOT.Studies.Panels;

/// <summary>The totals or flows that a study uses, in their plainest layout, before any balancing.</summary>
/// <param name="Header">The columns.</param>
/// <param name="Rows">Each has its labels, then its numbers.</param>
internal sealed record TidyTable(string[] Header, IEnumerable<(string[] Labels, double[] Values)> Rows)
{
    public TidyTable WithoutPeriods() => new(Header[1..], Rows.Select(row => (row.Labels[1..], row.Values)));

    public static TidyTable OfTotals(Panel panel)
    {
        var (rows, columns) = (panel.Sides.Rows.Labels, panel.Sides.Columns.Labels);
        var dates = panel.Dates.Zip(panel.Timeline.Labels, (totals, label) => (Totals: totals, Label: label));
        return !panel.Sides.TwoSided
            ? new TidyTable(["period", "entity", "out", "in"],
                from date in dates
                from entity in Enumerable.Range(0, rows.Count)
                where date.Totals.HasRow[entity]
                select (new[] { date.Label, rows[entity] }, new[] { date.Totals.Out[entity], date.Totals.In[entity] }))
            : new TidyTable(["period", "entity", "side", "value"],
                from date in dates
                from side in new (string Name, IReadOnlyList<string> Labels, bool[] Has, double[] Totals)[]
                {
                    ("out", rows, date.Totals.HasRow, date.Totals.Out),
                    ("in", columns, date.Totals.HasColumn, date.Totals.In),
                }
                from entity in Enumerable.Range(0, side.Labels.Count)
                where side.Has[entity]
                select (new[] { date.Label, side.Labels[entity], side.Name }, new[] { side.Totals[entity] }));
    }

    /// <param name="panel">The panel.</param>
    /// <param name="table">The table that it was built from.</param>
    /// <param name="forbidSelfFlows">Whether flows from an entity to itself are left out.</param>
    public static TidyTable OfFlows(Panel panel, Table table, bool forbidSelfFlows)
    {
        var (sides, labels) = (panel.Sides, panel.Timeline.Labels);
        var cells = new DatedCells(table, panel.Timeline.DatesOf(table), labels.Count);
        var (rows, columns) = (sides.Rows.Positions(table.First), sides.Columns.Positions(table.Second!));
        return new TidyTable(["period", "from", "to", "value"],
            from date in Enumerable.Range(0, labels.Count)
            let flows = SparseMatrix.Of(cells, date, rows, columns, sides, new Findings())
            from flow in flows.Cells.Zip(flows.Values)
            let pair = Math.DivRem(flow.First, sides.ColumnCount)
            where !forbidSelfFlows || pair.Quotient != pair.Remainder
            select (new[] { labels[date], sides.Rows.Labels[pair.Quotient], sides.Columns.Labels[pair.Remainder] }, new[] { flow.Second }));
    }
}
