using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Learning;

/// <summary>
/// Minus the log-likelihood of one period's changes y in the totals, ½ log det C + (N/2) log(yᵀC⁻¹y), which leaves the period its own
/// scale. With gram(X) = A·diag(X)·Aᵀ, where A takes a matrix to its totals, K = gram(W), and s the totals of W:
///     C = gram(V) + ρ·swap(gram(√(V∘Vᵀ))) + (κ·ssᵀ + K·Ω·K) / ΣW²,    V = W^γ / ΣW^γ ∘ exp((volᵢ + volⱼ) / 2)
/// The terms are each cell's own noise, its tie to the reverse cell, growth common to all cells, and each row's and column's growth.
/// Ω has the last two variances on its diagonal, and their covariance between an entity's row and its column.
/// </summary>
internal sealed class Surprise
{
    private const double Jitter = 1e-8;

    private readonly int _n;
    private readonly int _m;
    private readonly bool _oneSided;
    private readonly GroupFit _fit;

    // Each n by m, but for the transpose.
    private readonly Block _transpose, _logs, _powers, _v, _both, _byLog;

    // Each N by N, but for the workspace, which has two of them.
    private readonly Block _c, _product, _workspace;
    private readonly double[] _scale, _z, _sums, _diagonal, _row, _volatility;

    public Surprise(Pooling groups, int sweeps, Scratch scratch)
    {
        (_n, _m, _oneSided) = (groups.Rows, groups.Columns, groups.OneSided);
        _fit = new GroupFit(_n, _m, sweeps, scratch);
        Block Cells() => Block.Zeros(_n, _m, scratch);
        (_transpose, _logs, _powers, _v, _both, _byLog) = (Block.Zeros(_m, _n, scratch), Cells(), Cells(), Cells(), Cells(), Cells());
        (_c, _product, _workspace) = (Block.Spaced(N, N, scratch), Block.Spaced(N, N, scratch), Block.Spaced(N, 2 * N, scratch));
        (_scale, _z, _sums, _diagonal) = (new double[N], new double[N], new double[N], new double[N]);
        (_row, _volatility) = (new double[N], new double[N]);
    }

    private int N => _n + _m;

    private Block W => _fit.W;

    /// <param name="period">The evidence.</param>
    /// <param name="factors">What multiplies its start, row by row.</param>
    /// <param name="rowFactors">Where the last fit of this period ended, which is updated.</param>
    /// <param name="shape">How flows vary.</param>
    /// <param name="byFactors">Gets the derivative by the logs of the factors added.</param>
    /// <param name="byShape">Gets the derivative by the shape added.</param>
    /// <returns>The surprise. Zero, with nothing added, where the period's sizes leave no total free.</returns>
    public double Add(PooledPeriod period, double[] factors, double[] rowFactors, Shape shape, Span<double> byFactors, Shape byShape)
    {
        _fit.Fit(period, factors, rowFactors);
        var squares = Vectors.Dot(W.Row(0, _n * _m), W.Row(0, _n * _m));
        var growth = new Growth(
            shape.CommonVariance / squares, shape.RowVariance / squares, shape.ColumnVariance / squares, _oneSided ? shape.Correlation : 0);
        Variances(shape);
        Covariance(growth);
        var surprise = ToDerivative(period.Changes);
        if (!double.IsFinite(surprise))
        {
            return 0;
        }

        var byCorrelation = ThroughNoise(shape, growth.Correlation, byShape) + ThroughGrowth(growth, squares, byShape);
        byShape.Values[Shape.Reciprocity] += _oneSided
            ? byCorrelation * (Shape.MostCorrelation - (growth.Correlation * growth.Correlation / Shape.MostCorrelation))
            : 0;
        _fit.AddThroughFit(_byLog, byFactors);
        return surprise;
    }

    [MethodImpl(Kernel.Loop)]
    private void Variances(Shape shape)
    {
        var cells = _n * _m;
        var weights = Vectors.Whole(W.Row(0, cells));
        Span<Vector<double>> logs = Vectors.Writable(_logs.Row(0, cells)), powers = Vectors.Writable(_powers.Row(0, cells));
        for (var k = 0; k < weights.Length; k++)
        {
            logs[k] = Vector.Log(Vector.MaxNative(weights[k], new Vector<double>(1e-100)));
            powers[k] = Vector.Exp(shape.Gamma * logs[k]) & Vector.AsVectorDouble(Vector.GreaterThan(weights[k], Vector<double>.Zero));
        }

        Vectors.Affine(_powers.Row(0, cells), 1 / Vectors.Sum(_powers.Row(0, cells)), _powers.Row(0, cells));
        for (var k = 0; k < N; k++)
        {
            _volatility[k] = Math.Exp(shape.Volatility[k] / 2);
        }

        for (var i = 0; i < _n; i++)
        {
            _powers.Row(i, _m).CopyTo(_v.Row(i, _m));
            Vectors.Multiply(_v.Row(i, _m), _volatility.AsSpan(_n), _volatility[i]);
        }

        Transpose(W, _transpose, _n, _m);
        if (_oneSided)
        {
            Transpose(_v, _both, _n, _n);
            Vectors.Multiply(_both.Row(0, cells), _v.Row(0, cells));
            Vectors.Raise(_both.Row(0, cells), 0.5);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Covariance(Growth growth)
    {
        var s = _fit.Sums;
        for (var a = 0; a < N; a++)
        {
            RowOfK(a, _row);
            TimesOmega(_row, growth, _product.Row(a, N));
            Vectors.Affine(_c.Row(a, N), growth.Common * s[a], s);
        }

        AddTimesK(_c, _product);

        // Only the upper triangle is read, so the lower left block is left without these terms.
        _fit.Margins(_v, _sums);
        for (var a = 0; a < N; a++)
        {
            _c[a, a] += _sums[a];
        }

        for (var i = 0; i < _n; i++)
        {
            Vectors.AddScaled(_c.At(i, _n).Row(0, _m), 1, _v.Row(i, _m));
            if (_oneSided)
            {
                Vectors.AddScaled(_c.Row(i, _n), growth.Correlation, _both.Row(i, _n));
                Vectors.AddScaled(_c.At(_n + i, _n).Row(0, _n), growth.Correlation, _both.Row(i, _n));
                _c[i, _n + i] += growth.Correlation * Vectors.Sum(_both.Row(i, _n));
            }
        }
    }

    /// <summary>Turns C into G = ∂surprise/∂C = ½(C⁻¹ − N·zzᵀ/yᵀz), where z = C⁻¹y. It reads only C's upper triangle.</summary>
    [MethodImpl(Kernel.Loop)]
    private double ToDerivative(double[] changes)
    {
        // One total follows from the others, and a group of no size has none.
        var s = _fit.Sums;
        var dropped = _n + s.AsSpan(_n).IndexOf(Vectors.LargestMagnitude(s.AsSpan(_n)));
        var (kept, logDeterminant) = (0, 0.0);
        for (var a = 0; a < N; a++)
        {
            var keep = a != dropped && s[a] > 0 && _c[a, a] > 1e-200;
            _scale[a] = keep ? 1 / Math.Sqrt(_c[a, a]) : 0;
            (kept, logDeterminant) = keep ? (kept + 1, logDeterminant + Math.Log(_c[a, a])) : (kept, logDeterminant);
        }

        for (var a = 0; a < N; a++)
        {
            Vectors.Multiply(_c.Row(a, N), _scale, _scale[a]);
            _c[a, a] = 1 + Jitter;
        }

        logDeterminant += Blocks.Invert(_c, N, _workspace);
        for (var a = 0; a < N; a++)
        {
            Vectors.Multiply(_c.Row(a, N), _scale, _scale[a]);
            _z[a] = Vectors.Dot(_c.Row(a, N), changes);
        }

        var energy = Vectors.Dot(_z, changes);
        for (var a = 0; a < N; a++)
        {
            Vectors.AddScaled(_c.Row(a, N), -kept * _z[a] / energy, _z);
            Vectors.Affine(_c.Row(a, N), 0.5, _c.Row(a, N));
            _diagonal[a] = _c[a, a];
        }

        return (logDeterminant + (kept * Math.Log(energy))) / 2;
    }

    /// <summary>Sets the derivative by log W through V.</summary>
    /// <returns>That by the correlation.</returns>
    [MethodImpl(Kernel.Loop)]
    private double ThroughNoise(Shape shape, double correlation, Shape byShape)
    {
        var (cells, byCorrelation) = (_n * _m, 0.0);
        var tie = _row.AsSpan(0, _n);
        for (var i = 0; _oneSided && i < _n; i++)
        {
            _sums[i] = _c[i, _n + i];
        }

        // By log V, a cell has V·(Gᵢᵢ + Gⱼⱼ + 2Gᵢⱼ), and half of what it and its reverse have through their tie.
        for (var i = 0; i < _n; i++)
        {
            var row = _byLog.Row(i, _m);
            Vectors.Affine(row, 1, _diagonal.AsSpan(_n), _diagonal[i]);
            Vectors.AddScaled(row, 2, _c.At(i, _n).Row(0, _m));
            Vectors.Multiply(row, _v.Row(i, _m));
            if (_oneSided)
            {
                Vectors.Affine(tie, 1, _sums.AsSpan(0, _n), _sums[i]);
                Vectors.AddScaled(tie, 1, _c.Row(i, _n));
                Vectors.AddScaled(tie, 1, _c.At(_n + i, _n).Row(0, _n));
                Vectors.Multiply(tie, _both.Row(i, _n));
                Vectors.AddScaled(row, correlation, tie);
                byCorrelation += Vectors.Sum(tie);
            }
        }

        var all = _byLog.Row(0, cells);
        _fit.Margins(_byLog, _sums);
        Vectors.AddScaled(byShape.Volatility, 0.5, _sums);
        Vectors.AddScaled(all, -Vectors.Sum(all), _powers.Row(0, cells));
        byShape.Values[Shape.Exponent] += Shape.ExponentUnit * Vectors.Dot(all, _logs.Row(0, cells));
        Vectors.Affine(all, shape.Gamma, all);
        return byCorrelation;
    }

    /// <summary>Adds the derivative by log W through K·Ω·K and ΣW². The fit holds W's totals still, so s passes nothing on.</summary>
    /// <returns>That by the correlation.</returns>
    [MethodImpl(Kernel.Loop)]
    private double ThroughGrowth(Growth growth, double squares, Shape byShape)
    {
        // With H = G·K, the derivative by Ω is K·H, and that by K is H·Ω plus its transpose.
        var (s, h) = (_fit.Sums, _product);
        h.Row(0, N * h.Stride).Clear();
        AddTimesK(h, _c);
        double common = 0, rows = 0, columns = 0, shared = 0;
        Block weighted = _workspace, reverse = _workspace.At(0, N);
        for (var a = 0; a < N; a++)
        {
            var row = h.Row(a, N);
            RowOfK(a, _row);
            common += s[a] * Vectors.Dot(_c.Row(a, N), s);
            (rows, columns) = (rows + Vectors.Dot(row[.._n], _row), columns + Vectors.Dot(row[_n..], _row.AsSpan(_n)));
            shared += _oneSided ? Vectors.Dot(row[_n..], _row) + Vectors.Dot(row[.._n], _row.AsSpan(_n)) : 0;
            TimesOmega(row, growth, weighted.Row(a, N));
        }

        (common, rows, columns) = (common * growth.Common, rows * growth.Rows, columns * growth.Columns);
        var tied = shared * growth.Shared;
        byShape.Values[Shape.Common] += common;
        byShape.Values[Shape.RowGrowth] += rows + (tied / 2);
        byShape.Values[Shape.ColumnGrowth] += columns + (tied / 2);

        Transpose(weighted.At(_n, 0), reverse, _m, _n);
        for (var i = 0; i < _n; i++)
        {
            var row = reverse.Row(i, _m);
            Vectors.AddScaled(row, 1, weighted.At(i, _n).Row(0, _m));
            Vectors.AddScaled(row, -(common + rows + columns + tied) / squares, W.Row(i, _m));
            Vectors.Multiply(row, W.Row(i, _m));
            Vectors.AddScaled(_byLog.Row(i, _m), 2, row);
        }

        return shared * Math.Sqrt(growth.Rows * growth.Columns);
    }

    private void RowOfK(int a, Span<double> row)
    {
        row.Clear();
        (a < _n ? W.Row(a, _m) : _transpose.Row(a - _n, _n)).CopyTo(a < _n ? row[_n..] : row);
        row[a] = _fit.Sums[a];
    }

    private void TimesOmega(ReadOnlySpan<double> row, Growth growth, Span<double> product)
    {
        Vectors.Affine(product[.._n], growth.Rows, row);
        Vectors.Affine(product[_n..], growth.Columns, row[_n..]);
        if (_oneSided)
        {
            Vectors.AddScaled(product[.._n], growth.Shared, row[_n..]);
            Vectors.AddScaled(product[_n..], growth.Shared, row);
        }
    }

    // K is diagonal but for W and its transpose, which halves the work.
    private void AddTimesK(Block target, Block x)
    {
        Blocks.AddProduct(target.At(0, _n), x, W, N, _n, _m);
        Blocks.AddProduct(target, x.At(0, _n), _transpose, N, _m, _n);
        for (var a = 0; a < N; a++)
        {
            x.Row(a, N).CopyTo(_row);
            Vectors.Multiply(_row, _fit.Sums);
            Vectors.AddScaled(target.Row(a, N), 1, _row);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void Transpose(Block source, Block destination, int rows, int columns)
    {
        // A cache line of the destination at a time.
        for (var top = 0; top < rows; top += Blocks.Step)
        {
            for (var j = 0; j < columns; j++)
            {
                for (var i = top; i < top + Blocks.Step; i++)
                {
                    destination[j, i] = source[i, j];
                }
            }
        }
    }

    /// <summary>κ and the parts of Ω, each over ΣW².</summary>
    private readonly record struct Growth(double Common, double Rows, double Columns, double Correlation)
    {
        public double Shared { get; } = Correlation * Math.Sqrt(Rows * Columns);
    }
}
