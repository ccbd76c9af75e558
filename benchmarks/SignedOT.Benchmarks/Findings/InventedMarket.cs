using SignedOT.Numerics;
using SignedOT.Numerics.Findings;

namespace SignedOT.Benchmarks.Findings;

/// <summary>How an invented market's flows vary about what sizes give them.</summary>
internal enum Noise
{
    Normal,

    /// <summary>Student's t with three degrees of freedom.</summary>
    HeavyTails,

    /// <summary>The logarithm of the market's volatility takes steps of 0.1, and each entity's of 0.05.</summary>
    DriftingVolatility,

    HeavyAndDrifting,

    /// <summary>A factor that all flows share, as large as their own noise.</summary>
    CommonFactor,

    /// <summary>Each flow keeps half of its last move.</summary>
    Persistent,

    /// <summary>The noise is in the levels, so each move is partly undone by the next.</summary>
    NoisyLevels,

    /// <summary>The two directions of a pair are equal.</summary>
    Mirrored,

    /// <summary>A third of the pairs deal, the large more often than the small.</summary>
    Sparse,
}

/// <summary>A market in which sizes differ and nothing else does, until something is planted in it. Entity 0 is the largest.</summary>
internal sealed class InventedMarket
{
    private readonly Random _random;
    private readonly Noise _noise;
    private readonly double[] _sizes;
    private readonly double[] _volatilities;
    private readonly Matrix _levels;
    private readonly Matrix _last;

    public InventedMarket(int entities, Noise noise, int seed)
    {
        (_random, _noise) = (new Random(seed), noise);
        _sizes = [.. Enumerable.Range(0, entities).Select(_ => Math.Exp(Normal())).OrderDescending()];
        _volatilities = [.. _sizes.Select(_ => 1.0)];
        (_levels, _last) = (new Matrix(entities, entities), new Matrix(entities, entities));
        foreach (var (from, to) in Cells)
        {
            var level = _sizes[from] * _sizes[to];
            var chance = noise == Noise.Sparse ? level / (level + 3) : 1;
            _levels[from, to] = _random.NextDouble() < chance ? level / chance : 0;
            _last[from, to] = Normal();
        }
    }

    public int Entities => _sizes.Length;

    private IEnumerable<(int From, int To)> Cells =>
        from row in Enumerable.Range(0, Entities) from column in Enumerable.Range(0, Entities) where row != column select (row, column);

    /// <summary>Scales the dealings among all but the largest fifth.</summary>
    public InventedMarket Tiered(double periphery)
    {
        foreach (var (from, to) in Cells.Where(cell => Math.Min(cell.From, cell.To) >= Math.Max(2, Entities / 5)))
        {
            _levels[from, to] *= periphery;
        }

        return this;
    }

    /// <summary>The next period's flows.</summary>
    public Matrix Flows()
    {
        if (_noise is Noise.DriftingVolatility or Noise.HeavyAndDrifting)
        {
            var market = 0.05 * Normal();
            for (var entity = 0; entity < Entities; entity++)
            {
                _volatilities[entity] *= Math.Exp(market + (0.05 * Normal()));
            }
        }

        var (flows, common) = (new Matrix(Entities, Entities), _noise == Noise.CommonFactor ? Normal() : 0);
        foreach (var (from, to) in Cells)
        {
            var fresh = _noise is Noise.HeavyTails or Noise.HeavyAndDrifting ? Student() : Normal();
            var move = _noise switch
            {
                Noise.Persistent => fresh += 0.5 * _last[from, to],
                Noise.NoisyLevels => fresh - _last[from, to],
                Noise.Mirrored when to < from => _last[to, from],
                _ => fresh + common,
            };
            _last[from, to] = fresh;
            flows[from, to] = 0.05 * _levels[from, to] * _volatilities[from] * _volatilities[to] * move;
        }

        return flows;
    }

    public TotalsPanel Panel(int periods)
    {
        var sizes = Totals(_levels);
        return new TotalsPanel(
            [.. Enumerable.Range(0, periods).Select(_ => Totals(Flows()))], [.. Enumerable.Repeat(sizes, periods)], Entities, false);
    }

    /// <summary>From a period on, these series share a factor that gives them this correlation. Their variances stay.</summary>
    public TotalsPanel Joined(int periods, int from, int[] block, double correlation)
    {
        var panel = Panel(periods);
        var spreads = Array.ConvertAll(block, series => Math.Sqrt(panel.Changes.Average(changes => changes[series] * changes[series])));
        foreach (var changes in panel.Changes[from..])
        {
            var factor = Normal();
            foreach (var (series, spread) in block.Zip(spreads))
            {
                changes[series] = (Math.Sqrt(1 - correlation) * changes[series]) + (Math.Sqrt(correlation) * spread * factor);
            }
        }

        return panel;
    }

    private double[] Totals(Matrix cells)
    {
        var totals = new double[2 * Entities];
        foreach (var (from, to) in Cells)
        {
            totals[from] += cells[from, to];
            totals[Entities + to] += cells[from, to];
        }

        return totals;
    }

    private double Student() => Normal() / Math.Sqrt((Math.Pow(Normal(), 2) + Math.Pow(Normal(), 2) + Math.Pow(Normal(), 2)) / 3);

    private double Normal() => MathNet.Numerics.Distributions.Normal.Sample(_random, 0, 1);
}
