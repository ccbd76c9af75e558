using Google.Protobuf.Collections;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html;

/// <summary>What the totals themselves show, with no model.</summary>
internal sealed class PanelTotals
{
    public PanelTotals(IStudyArchive study)
    {
        var plan = study.Plan;
        (RowActivity, ColumnActivity) = (new double[plan.RowLabels.Count], new double[plan.ColumnLabels.Count]);
        (Net, Start) = (new double[plan.Periods.Count], new double[plan.Periods.Count]);
        foreach (var (position, period) in plan.Periods.Index())
        {
            var data = study.Read(PeriodData.Parser, period.Inputs.Data);
            Start[position] = data.Start?.Rows.Sum() ?? 0;
            Net[position] = data.End.Rows.Sum() - Start[position];
            AddMoves(RowActivity, data.Start?.Rows, data.End.Rows);
            AddMoves(ColumnActivity, data.Start?.Columns, data.End.Columns);
        }
    }

    /// <summary>How far each row's total moved, summed over the periods.</summary>
    public double[] RowActivity { get; }

    public double[] ColumnActivity { get; }

    /// <summary>The sum of each period's flows.</summary>
    public double[] Net { get; }

    /// <summary>The sum of the levels at each period's start. Zero with changes.</summary>
    public double[] Start { get; }

    /// <summary>A lower bound on the mean gross flow of any couplings that meet the totals.</summary>
    public double LeastMeanGross => Math.Max(RowActivity.Sum(), ColumnActivity.Sum()) / Net.Length;

    private static void AddMoves(double[] activity, RepeatedField<double>? start, RepeatedField<double> end)
    {
        for (var entity = 0; entity < activity.Length; entity++)
        {
            activity[entity] += Math.Abs(end[entity] - (start?[entity] ?? 0));
        }
    }
}
