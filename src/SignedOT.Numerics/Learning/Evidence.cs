using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Learning;

/// <summary>All that learning sees of one period. Vectors hold rows, then columns.</summary>
/// <param name="Free">The cells that are left to estimate.</param>
/// <param name="Sizes">Not negative.</param>
/// <param name="Changes">The changes in the totals, net of known cells.</param>
/// <param name="SizesAreLevels">The sizes are the totals that changed, and not just something that goes with them.</param>
internal sealed record PeriodEvidence(FreeCells Free, double[] Sizes, double[] Changes, bool SizesAreLevels = false)
{
    /// <summary>
    /// How far the totals moved, apart from their common growth, as a share of their size. Zero where that cannot be told.
    /// </summary>
    public double Swing()
    {
        var (size, net) = (Vectors.Sum(Sizes), Vectors.Sum(Changes));
        return SizesAreLevels && size > 0 ? Changes.Zip(Sizes, (change, own) => Math.Abs(change - (net * (own / size)))).Sum() / size : 0;
    }

    public double[] Shares() =>
    [
        .. Reference.Shares(Sizes.AsSpan(0, Free.Rows), Free.RowPresence),
        .. Reference.Shares(Sizes.AsSpan(Free.Rows), Free.ColumnPresence),
    ];
}

/// <summary>A panel's totals among the groups that learning tells apart.</summary>
internal sealed class Evidence
{
    // What a benchmark's empty cells get, as a share of what sizes alone would give them.
    private const double Floor = 0.001;

    // A benchmark whose totals are this far from the panel's, as a share of all, is out of date in full.
    private const double Stale = 0.2;

    /// <param name="periods">How many there are.</param>
    /// <param name="read">Gives one. Each is read again when needed, so that they need not all be in memory.</param>
    /// <param name="start">From a period and <see cref="Shares"/>, the pattern to correct. Null stands for 1 everywhere.</param>
    /// <param name="isBenchmark">The start is a matrix of flows, and not just a pattern.</param>
    /// <param name="oneSided">Rows and columns are the same entities.</param>
    /// <param name="cancellation">Stops it.</param>
    public Evidence(
        int periods, Func<int, PeriodEvidence> read, Func<int, double[], Matrix?> start, bool isBenchmark, bool oneSided,
        CancellationToken cancellation)
    {
        var shape = read(0).Free;
        Shares = new double[shape.Rows + shape.Columns];
        var swings = new double[periods];
        for (var period = 0; period < periods; period++)
        {
            var seen = read(period);
            Vectors.AddScaled(Shares, 1.0 / periods, seen.Shares());
            swings[period] = seen.Swing();
        }

        Swing = swings.Order().ElementAt(periods / 2);
        Doubt = !isBenchmark ? 1 : Math.Min(
            1, Enumerable.Range(0, periods).Average(period => Distance(start(period, Shares)!, read(period))) / Stale);
        Groups = Pooling.BySize(Shares, shape.Rows, oneSided);
        Periods = [.. Enumerable.Range(0, periods).Select(period => Pool(period, read(period))).OfType<PooledPeriod>()];
        Typical = Pool(periods - 1, new(new FreeCells(shape.Rows, shape.Columns, shape.ForbidsSelfFlows, [], [], []), Shares, Shares));

        PooledPeriod? Pool(int period, PeriodEvidence seen)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scratch = new Scratch();
            return Groups.Pool(seen.Free.Restrict(start(period, Shares), PatternSign.Both, scratch), seen.Shares(), seen.Changes);
        }
    }

    /// <summary>Each entity's mean share of its side: rows, then columns.</summary>
    public double[] Shares { get; }

    /// <summary>The median of <see cref="PeriodEvidence.Swing"/>.</summary>
    public double Swing { get; }

    /// <summary>How much of a correction the start can need, from 0 to 1. A benchmark whose totals still hold needs little.</summary>
    public double Doubt { get; }

    public Pooling Groups { get; }

    /// <summary>Without those in which no total moved.</summary>
    public PooledPeriod[] Periods { get; }

    /// <summary>Every entity at its mean size. Null where none has any.</summary>
    public PooledPeriod? Typical { get; }

    /// <summary>A factor can never open a cell that is zero in the start, so a benchmark's empty cells get a trace.</summary>
    public static void FillEmptyCells(Matrix benchmark, double[] shares)
    {
        var gross = 0.0;
        foreach (var value in benchmark.Values)
        {
            gross += Math.Abs(value);
        }

        for (var i = 0; i < benchmark.Rows; i++)
        {
            var row = benchmark.Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                // An entity that had no size while the pattern was learned may have one later.
                row[j] = row[j] != 0 ? row[j] : Floor * gross * Math.Max(shares[i], 1e-9) * Math.Max(shares[benchmark.Rows + j], 1e-9);
            }
        }
    }

    // The share of the totals that would have to move to another entity, averaged over the two sides.
    private static double Distance(Matrix benchmark, PeriodEvidence period)
    {
        var own = period with { Sizes = Array.ConvertAll(Margins.Of(benchmark).Sums, Math.Abs) };
        return own.Shares().Zip(period.Shares(), (then, now) => Math.Abs(then - now)).Sum() / 4;
    }
}
