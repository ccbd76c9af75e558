using SignedOT.Numerics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Findings;
using SignedOT.Protocol;

namespace SignedOT.Computation.Findings;

/// <summary>Looks in a panel's totals for shocks, and for changes in who moves with whom.</summary>
internal static class PanelRunner
{
    public static PanelFindings Run(FindingsTask task, IBlobSource blobs, CancellationToken cancellation)
    {
        var panel = Read(task, blobs, cancellation);
        var comovement = new Comovement(panel, task.Permutations, task.Panel.Level, new Draws(task.Seed), cancellation);
        var findings = new PanelFindings
        {
            Periods = { Turbulence.Of(panel).Select((turbulence, period) => ToMessage(turbulence, panel, period)) },
            Compared = comovement.Compared,
            Comovement = { comovement.Changes.Select(ToMessage) },
        };
        if (comovement.PValue is { } pValue)
        {
            findings.ComovementPValue = pValue;
        }

        return findings;
    }

    private static TotalsPanel Read(FindingsTask task, IBlobSource blobs, CancellationToken cancellation)
    {
        var count = task.Panel.Periods.Count;
        var (changes, sizes, leftOut, rows) = (new double[count][], new double[count][], new int[count][], 0);
        for (var period = 0; period < count; period++)
        {
            cancellation.ThrowIfCancellationRequested();
            var data = blobs.Read(PeriodData.Parser, task.Panel.Periods[period]);
            (changes[period], sizes[period]) = Moves(data);
            rows = data.End.Rows.Count;

            // (outside) is a remainder and not an institution.
            int[] outside = task.HasOutside ? [rows - 1, changes[period].Length - 1] : [];
            leftOut[period] = [.. data.AbsentRows, .. data.AbsentColumns.Select(column => rows + column), .. outside];
        }

        // With changes and no sizes, a total's size is how far it moves in the average period.
        var typical = changes[0].Select((_, series) => changes.Average(period => Math.Abs(period[series]))).ToArray();
        for (var period = 0; period < count; period++)
        {
            sizes[period] = sizes[period].Length > 0 ? sizes[period] : [.. typical];
            Array.ForEach(leftOut[period], series => changes[period][series] = sizes[period][series] = 0);
        }

        return new TotalsPanel(changes, sizes, rows, task.TwoSided);
    }

    private static (double[] Changes, double[] Sizes) Moves(PeriodData data)
    {
        var changes = PeriodTotals.Read(data.End).Totals;
        if (data.Start is null)
        {
            return (changes, [.. data.RowSizes, .. data.ColumnSizes]);
        }

        var start = PeriodTotals.Read(data.Start).Totals;
        double[] sizes = [.. start.Zip(changes, (first, last) => (Math.Abs(first) + Math.Abs(last)) / 2)];
        Vectors.AddScaled(changes, -1, start);
        return (changes, sizes);
    }

    private static PeriodTurbulence ToMessage(Turbulence turbulence, TotalsPanel panel, int period)
    {
        var message = new PeriodTurbulence { Shock = turbulence.IsShock };
        if (double.IsFinite(turbulence.Value))
        {
            message.Value = turbulence.Value;
        }

        if (double.IsFinite(turbulence.PValue))
        {
            (message.Usual, message.PValue) = (turbulence.Usual, turbulence.PValue);
        }

        foreach (var (entity, share) in turbulence.Movers)
        {
            var mover = new ShockEntity { Entity = entity, Share = share };
            if (entity < panel.Rows)
            {
                mover.ChangeOut = panel.Changes[period][entity];
            }

            if (!panel.TwoSided || entity >= panel.Rows)
            {
                mover.ChangeIn = panel.Changes[period][panel.TwoSided ? entity : panel.Rows + entity];
            }

            message.Entities.Add(mover);
        }

        return message;
    }

    private static ComovementShift ToMessage(ComovementChange change) => new()
    {
        Period = change.Period,
        PValue = change.PValue,
        FirstPeriod = change.FirstPeriod,
        LastPeriod = change.LastPeriod,
        Block = change.Block is null ? null : ToMessage(change.Block),
        Pairs = { change.Pairs.Select(ToMessage) },
    };

    private static MovingGroup ToMessage(SeriesGroup group) =>
        new() { Series = { group.Series }, Before = group.Before, After = group.After };
}
