using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Learning;

/// <summary>What one chain found.</summary>
/// <param name="Correction">The mean over its draws of the fitted pattern, over the fitted start.</param>
/// <param name="Sharpness">The power that the chains' mean correction is to be raised to.</param>
/// <param name="VariancePower">γ</param>
/// <param name="Volatilities">Row groups, then column groups.</param>
internal sealed record ChainResult(Correction Correction, double Sharpness, double VariancePower, double[] Volatilities);

/// <summary>
/// Fits the posterior and the shape by stochastic variational inference. Each chain sees half of the periods, counted twice, and its
/// neighbour sees the other half. Their mean is then sure only of what both halves show, which a merger or a break in a series is not.
/// </summary>
internal sealed class Chain
{
    public const int Count = 4;

    /// <summary>
    /// Run to the end, this posterior takes s for smaller than it is, and learns too little. So the number is part of the method.
    /// </summary>
    public const int Steps = 80;

    private const int Sweeps = 10;
    private const double Rate = 0.1;

    // What holds for all cells has far to go, and its gradient is hardly noisy.
    private const double SharedRate = 0.2;

    private readonly Evidence _evidence;
    private readonly PooledPeriod[] _periods;
    private readonly double[][] _rowFactors;
    private readonly Posterior _posterior;
    private readonly Shape _shape;
    private readonly Surprise[] _lanes;

    // Each lane's derivative by the beliefs, and last their sum. They are too large to allocate anew at every step.
    private readonly double[][] _byBeliefs;

    private Chain(Evidence evidence, PooledPeriod[] periods, Scratch scratch)
    {
        var groups = evidence.Groups;
        (_evidence, _periods) = (evidence, periods);
        _rowFactors = Array.ConvertAll(periods, _ => Vectors.Ones(groups.Rows));
        (_posterior, _shape) = (new Posterior(groups.Rows, groups.Columns, groups.OneSided), new Shape(groups.Rows + groups.Columns));

        // A lane is a draw with its share of the periods. Their number follows from the data alone, so any number of cores agree.
        var lanes = 2 * Math.Clamp(periods.Length / 16, 1, 8);
        _lanes = [.. Enumerable.Range(0, lanes).Select(_ => new Surprise(groups, Sweeps, scratch))];
        _byBeliefs = [.. Enumerable.Range(0, lanes + 1).Select(_ => new double[_posterior.Values.Length])];
    }

    public static ChainResult Run(Evidence evidence, ulong seed, int chain, CancellationToken cancellation)
    {
        PooledPeriod[] shuffled = [.. evidence.Periods];
        Draws.For(seed, (ulong)(Count + (chain / 2))).Shuffle<PooledPeriod>(shuffled);
        using var scratch = new Scratch();
        var half = new Chain(evidence, [.. shuffled.Where((_, position) => position % 2 == chain % 2)], scratch);
        return half.Result(half.MeanCorrection(Draws.For(seed, (ulong)chain), scratch, cancellation));
    }

    private double[] MeanCorrection(Draws draws, Scratch scratch, CancellationToken cancellation)
    {
        var (groups, cells) = (_evidence.Groups, _evidence.Groups.Rows * _evidence.Groups.Columns);
        if (_periods.Length == 0 || _evidence.Typical is not { } typical)
        {
            return Vectors.Ones(cells);
        }

        Memory<double> beliefs = _posterior.Values, shape = _shape.Values;
        Adam ofCells = new(beliefs[..^Posterior.Shared], Rate), ofPrior = new(beliefs[^Posterior.Shared..], SharedRate);
        Adam ofShape = new(shape[..Shape.Volatilities], SharedRate), ofVolatilities = new(shape[Shape.Volatilities..], Rate);
        var fit = new GroupFit(groups.Rows, groups.Columns, 2 * Sweeps, scratch);
        var (rowFactors, sum) = (Vectors.Ones(groups.Rows), new double[cells]);
        for (var step = 0; step < Steps; step++)
        {
            var (byBeliefs, byShape, drawn) = Gradient(draws, cancellation);
            ofCells.Step(byBeliefs);
            ofPrior.Step(byBeliefs.AsSpan(^Posterior.Shared));
            ofShape.Step(byShape.Values);
            ofVolatilities.Step(byShape.Volatility);
            foreach (var factors in step >= Steps / 2 ? drawn : [])
            {
                fit.Fit(typical, factors, rowFactors);
                Vectors.AddScaled(sum, 1.0 / (drawn.Length * (Steps - (Steps / 2))), fit.W.Row(0, cells));
            }
        }

        fit.Fit(typical, Vectors.Ones(cells), rowFactors);
        var start = fit.W.Row(0, cells).ToArray();
        return [.. sum.Zip(start, (learned, plain) => double.IsNormal(learned / plain) ? Math.Clamp(learned / plain, 1e-4, 1e4) : 1)];
    }

    private (double[] ByBeliefs, Shape ByShape, double[][] Drawn) Gradient(Draws draws, CancellationToken cancellation)
    {
        // Draws come in opposite pairs, whose errors largely cancel.
        var noise = new double[_lanes.Length][];
        for (var lane = 0; lane < noise.Length; lane++)
        {
            noise[lane] = lane % 2 == 0 ? _posterior.Noise(draws) : Array.ConvertAll(noise[lane - 1], value => -value);
        }

        var groups = _shape.Volatility.Length;
        Array.ForEach(_byBeliefs, Array.Clear);
        var parts = Cores.Map(_lanes.Length, lane =>
        {
            var factors = _posterior.Factors(noise[lane]);
            var (byLog, byBeliefs, byShape) = (new double[factors.Length], _byBeliefs[lane], new Shape(groups));
            for (var period = lane; period < _periods.Length; period += _lanes.Length)
            {
                cancellation.ThrowIfCancellationRequested();
                _lanes[lane].Add(_periods[period], factors, _rowFactors[period], _shape, byLog, byShape);
            }

            _posterior.AddThroughDraw(noise[lane], byLog, byBeliefs);
            return (Factors: factors, ByBeliefs: byBeliefs, ByShape: byShape);
        });

        var (beliefs, shape) = (_byBeliefs[^1], new Shape(groups));
        _posterior.AddPrior(beliefs);
        _shape.AddPrior(shape);
        foreach (var part in parts)
        {
            var weight = (double)_evidence.Periods.Length / _periods.Length;
            Vectors.AddScaled(beliefs, weight, part.ByBeliefs);
            Vectors.AddScaled(shape.Values, weight, part.ByShape.Values);
        }

        return (beliefs, shape, Array.ConvertAll(parts, part => part.Factors));
    }

    private ChainResult Result(double[] padded)
    {
        var groups = _evidence.Groups;
        var factors = new Matrix(groups.RowGroups.Max() + 1, groups.ColumnGroups.Max() + 1);
        for (var g = 0; g < factors.Rows; g++)
        {
            padded.AsSpan(g * groups.Columns, factors.Columns).CopyTo(factors.Row(g));
        }

        // Where variance hardly grows with a flow, as with sampling noise, the totals say less of its size than u suggests. Where totals
        // swing by much of themselves, each entity has few counterparties, and the likeliest flow is farther from the start than the mean.
        var sharpness = Math.Clamp(_shape.Gamma / 1.3, 0.5, 1) * (0.95 + (3 * Math.Min(_evidence.Swing, 0.5)));

        // In a handful of periods, one coincidence can pass for a lasting tie.
        var experience = Math.Min(1, 0.5 + (_evidence.Periods.Length / 20.0));
        return new ChainResult(
            new Correction(groups.RowGroups, groups.ColumnGroups, factors),
            sharpness * experience * _evidence.Doubt,
            _shape.Gamma,
            [.. _shape.Volatility[..factors.Rows], .. _shape.Volatility.Slice(groups.Rows, factors.Columns)]);
    }
}
