using System.Runtime.CompilerServices;
using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Findings;

/// <summary>
/// Every way to cut a ranking of the entities into a core and a periphery of at least half of them, with the flow among that periphery
/// and what sizes alone would give it. Entities are ranked by their row and column of √|F|, as for the best core.
/// </summary>
internal sealed class TierCuts
{
    /// <summary>The sums alone fix the flow around a core of one.</summary>
    private const int SmallestCore = 2;

    private readonly bool _twoSided;
    private readonly int _firstColumn;

    // Both sides are cut at the same share of their entities, so each ranking is divided into the same number of tiers.
    private readonly int _tiers;

    /// <param name="roots">√|F|, with a zero diagonal on one side.</param>
    /// <param name="twoSided">Whether the rows and the columns are different entities.</param>
    /// <param name="all">Whether to rank entities with no flow too, so that every draw has the same cuts.</param>
    public TierCuts(Matrix roots, bool twoSided, bool all = false)
    {
        var sums = FlowSums.Of(roots);
        (_twoSided, _firstColumn) = (twoSided, twoSided ? roots.Rows : 0);
        RankedRows = Rank(twoSided ? sums.Rows.Gross : [.. sums.Rows.Gross.Zip(sums.Columns.Gross, (row, column) => row + column)], all);
        RankedColumns = twoSided ? Rank(sums.Columns.Gross, all) : RankedRows;
        _tiers = Math.Min(RankedRows.Length, RankedColumns.Length);
        Count = Math.Max(0, (_tiers / 2) - SmallestCore + 1);
        (Flow, Expected) = (new double[Count], new double[Count]);
        if (Count > 0)
        {
            Accumulate(roots, SizeFit.Of(sums.Rows.Squares, sums.Columns.Squares, twoSided));
        }
    }

    /// <summary>Largest first.</summary>
    public int[] RankedRows { get; }

    public int[] RankedColumns { get; }

    public int Count { get; }

    /// <summary>By cut, from the smallest core.</summary>
    public double[] Flow { get; }

    public double[] Expected { get; }

    /// <summary>With two sides, the rows and then the columns, numbered as in <see cref="Roster"/>.</summary>
    public int[] Core(int cut)
    {
        return _twoSided ? [.. Top(RankedRows), .. Top(RankedColumns).Select(column => _firstColumn + column)] : [.. Top(RankedRows)];

        IEnumerable<int> Top(int[] ranked) => ranked.Where((_, rank) => Tier(rank, ranked) < cut + SmallestCore);
    }

    private static int[] Rank(double[] strengths, bool all) =>
        [.. Enumerable.Range(0, strengths.Length).Where(k => all || strengths[k] > 0).OrderByDescending(k => strengths[k])];

    private int Tier(int rank, int[] ranked) => (int)((long)rank * _tiers / ranked.Length);

    private int[] Tiers(int[] ranked, int count)
    {
        var tiers = new int[count];
        for (var rank = 0; rank < ranked.Length; rank++)
        {
            tiers[ranked[rank]] = Tier(rank, ranked);
        }

        return tiers;
    }

    [MethodImpl(Kernel.Loop)]
    private void Accumulate(Matrix roots, (double[] Rows, double[] Columns) fit)
    {
        var (rowTiers, columnTiers) = (Tiers(RankedRows, roots.Rows), Tiers(RankedColumns, roots.Columns));
        var (flows, rows, columns, selves) = (new double[_tiers], new double[_tiers], new double[_tiers], new double[_tiers]);
        for (var row = 0; row < roots.Rows; row++)
        {
            var cells = roots.Row(row);
            var tier = rowTiers[row];
            for (var column = 0; column < cells.Length; column++)
            {
                flows[Math.Min(tier, columnTiers[column])] += cells[column] * cells[column];
            }

            rows[tier] += fit.Rows[row];
            selves[tier] += _twoSided ? 0 : fit.Rows[row] * fit.Columns[row];
        }

        for (var column = 0; column < roots.Columns; column++)
        {
            columns[columnTiers[column]] += fit.Columns[column];
        }

        double flow = 0, sent = 0, received = 0, own = 0;
        for (var tier = _tiers - 1; tier >= SmallestCore; tier--)
        {
            (flow, sent, received, own) = (flow + flows[tier], sent + rows[tier], received + columns[tier], own + selves[tier]);
            if (tier - SmallestCore < Count)
            {
                (Flow[tier - SmallestCore], Expected[tier - SmallestCore]) = (flow, Math.Max(0, (sent * received) - own));
            }
        }
    }
}
