using SignedOT.Protocol;

namespace SignedOT.Reporting.Html;

/// <summary>What the totals themselves show, with no model.</summary>
internal sealed class PanelTotals
{
    public PanelTotals(IStudyArchive study)
    {
        var (plan, rows) = (study.Plan, study.Plan.RowLabels.Count);
        var moves = new double[rows + plan.ColumnLabels.Count];
        (Net, Start) = (new double[plan.Periods.Count], new double[plan.Periods.Count]);
        foreach (var (position, period) in plan.Periods.Index())
        {
            var data = study.Read(PeriodData.Parser, period.Inputs.Data);
            Start[position] = data.Start?.Rows.Sum() ?? 0;
            Net[position] = data.End.Rows.Sum() - Start[position];
            var (start, end) = (data.Start is null ? new double[moves.Length] : Join(data.Start), Join(data.End));
            for (var series = 0; series < moves.Length; series++)
            {
                moves[series] += Math.Abs(end[series] - start[series]);
            }

            // An entity that enters or leaves is absent for the whole period, though it has totals at one end.
            var absent = data.AbsentRows.Concat(data.AbsentColumns.Select(column => rows + column)).ToList();
            absent.ForEach(series => start[series] = end[series] = double.NaN);
            if (plan.Levels && !plan.SingleDate)
            {
                AddStart(plan.DateLabel(position), start);
            }

            History.Add((period.Label, end));
        }

        LeastMeanGross = Math.Max(moves[..rows].Sum(), moves[rows..].Sum()) / Net.Length;
        Activity = plan.TwoSided ? moves : [.. moves[..rows].Zip(moves[rows..], (sent, received) => sent + received)];
    }

    /// <summary>How far each entity's totals moved, summed over the periods.</summary>
    public double[] Activity { get; }

    /// <summary>The totals at each date, or with changes in each period: the rows, then the columns. NaN for an absent entity.</summary>
    public List<(string Label, double[] Totals)> History { get; } = [];

    /// <summary>The sum of each period's flows.</summary>
    public double[] Net { get; }

    /// <summary>The sum of the levels at each period's start. Zero with changes.</summary>
    public double[] Start { get; }

    /// <summary>A lower bound on the mean gross flow of any couplings that meet the totals.</summary>
    public double LeastMeanGross { get; }

    private static double[] Join(Totals totals) => [.. totals.Rows.AsSpan(), .. totals.Columns.AsSpan()];

    private void AddStart(string label, double[] start)
    {
        if (History is not [.., var (_, known)])
        {
            History.Add((label, start));
            return;
        }

        for (var series = 0; series < known.Length; series++)
        {
            known[series] = double.IsNaN(known[series]) ? start[series] : known[series];
        }
    }
}
