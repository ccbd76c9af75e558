using SignedOT.Numerics;
using SignedOT.Numerics.References;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>
/// What follows from one period's data: its open cells, its changes and its entities' sizes. Vectors hold rows, then columns.
/// </summary>
internal sealed class PeriodTotals
{
    public PeriodTotals(PeriodInputs inputs, PeriodData data)
    {
        Data = data;
        Free = new FreeCells(
            inputs.Rows, inputs.Columns, inputs.ForbidSelfFlows, [.. data.KnownCells], data.AbsentRows, data.AbsentColumns);
        (Changes, KnownChanges) = Read(data.End);
        if (data.Start is null)
        {
            Sizes = [.. data.RowSizes.AsSpan(), .. data.ColumnSizes.AsSpan()];
            return;
        }

        var (start, knownStart) = Read(data.Start);
        Sizes = Free.Net(Changes, KnownChanges);
        var startSizes = Free.Net(start, knownStart);
        for (var entity = 0; entity < Sizes.Length; entity++)
        {
            Sizes[entity] = (Math.Abs(Sizes[entity]) + Math.Abs(startSizes[entity])) / 2;
        }

        Vectors.AddScaled(Changes, -1, start);
        Vectors.AddScaled(KnownChanges, -1, knownStart);
        if (IsOnlyRounding(Changes, start))
        {
            Array.Clear(Changes);
        }

        RemoveRounding(Changes, inputs.Rows, Vectors.Sum(Sizes));
    }

    public PeriodData Data { get; }

    public FreeCells Free { get; }

    public double[] Changes { get; }

    public double[] KnownChanges { get; }

    /// <summary>Empty with changes, where the study gives no sizes.</summary>
    public double[] Sizes { get; }

    /// <summary>The changes in the totals, net of known cells.</summary>
    public double[] FreeChanges() => Free.Net(Changes, KnownChanges);

    public static (double[] Totals, double[] Known) Read(Totals totals) =>
        ([.. totals.Rows.AsSpan(), .. totals.Columns.AsSpan()], totals.Known.AsSpan().ToArray());

    // Totals that are summed from different flows can differ in their last digit alone. An estimate from that would be scored as real.
    private static bool IsOnlyRounding(double[] changes, double[] levels)
    {
        for (var entity = 0; entity < changes.Length; entity++)
        {
            if (Math.Abs(changes[entity]) > 1e-15 * Math.Abs(levels[entity]))
            {
                return false;
            }
        }

        return true;
    }

    // Levels balance only to their own last digit, which is a large error in a change that is very much smaller than they are.
    private static void RemoveRounding(double[] changes, int rows, double levels)
    {
        var imbalance = Vectors.Sum(changes.AsSpan(0, rows)) - Vectors.Sum(changes.AsSpan(rows));
        if (imbalance == 0 || Math.Abs(imbalance) > 1e-13 * levels)
        {
            return;
        }

        var share = imbalance / changes.Sum(Math.Abs);
        for (var entity = 0; entity < changes.Length; entity++)
        {
            changes[entity] -= (entity < rows ? share : -share) * Math.Abs(changes[entity]);
        }
    }
}
