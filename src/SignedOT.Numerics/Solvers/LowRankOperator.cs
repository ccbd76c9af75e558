using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// K for S = u·vᵀ less its diagonal, with one generator on both sides. S∘(φ + ψ) is then a·vᵀ + u·bᵀ − diag(d), and its spectrum follows
/// from one-dimensional transforms. Each mode is made, divided by its scale and folded into the totals without ever being stored.
/// </summary>
internal sealed unsafe class LowRankOperator : TotalsOperator
{
    // Beyond this, subtracting the diagonal would cancel too many digits.
    private const double LargestDiagonalShare = 100;

    // The dozen vectors that the inner loop reads stay in the first-level cache at this length.
    private const int Tile = 256;

    private readonly OuterWeights _scale;
    private readonly Basis _basis;
    private readonly ProductRule? _rule;
    private readonly double[] _u, _v, _a, _b, _diagonal, _table;
    private readonly double[] _rowModes, _columnModes, _tableSums;

    public LowRankOperator(Problem problem) : base(problem)
    {
        (_scale, _basis) = ((OuterWeights)problem.Scale, problem.Space.RowBasis);
        var length = _basis.Length;
        _rule = !_scale.IsHollow ? null
            : problem.Space.RowSide.Structure == Structure.Path ? ProductRule.Cosine(length)
            : ProductRule.Hartley(length);
        (_u, _v, _a, _b, _diagonal) = (new double[length], new double[length], new double[length], new double[length], new double[length]);
        (_rowModes, _columnModes, _table, _tableSums) =
            (new double[length], new double[length], new double[4 * length], new double[4 * length]);
        _basis.Forward(_scale.Left, _u);
        _basis.Forward(_scale.Right, _v);
    }

    public static bool Suits(Problem problem)
    {
        if (problem.Scale is not OuterWeights scale || problem.Space.RowSide != problem.Space.ColumnSide)
        {
            return false;
        }

        for (var i = 0; i < scale.Rows && scale.IsHollow; i++)
        {
            if (scale.Left[i] * scale.Right[i] > LargestDiagonalShare * Math.Min(problem.ScaleSums[i], problem.ScaleSums[scale.Rows + i]))
            {
                return false;
            }
        }

        return !scale.IsHollow || problem.Space.RowSide.Structure is Structure.Path or Structure.Ring;
    }

    public override void Apply(double[] potentials, double[] totals)
    {
        var (count, u, v) = (Problem.Rows, _scale.Left, _scale.Right);
        for (var i = 0; i < count; i++)
        {
            (_a[i], _b[i]) = (u[i] * potentials[i], v[i] * potentials[count + i]);
            _diagonal[i] = u[i] * v[i] * (potentials[i] + potentials[count + i]);
        }

        _basis.Forward(_a.AsSpan(0, count), _a);
        _basis.Forward(_b.AsSpan(0, count), _b);
        if (_rule is not null)
        {
            _basis.Forward(_diagonal.AsSpan(0, count), _diagonal);
            _rule.Expand(_diagonal, _table);
        }

        FoldModes();

        // The density π now gives π·v, πᵀ·u and its own diagonal, which are all that the sums of S∘π need.
        Span<double> rows = totals.AsSpan(0, count), columns = totals.AsSpan(count);
        _basis.Inverse(_rowModes, rows);
        _basis.Inverse(_columnModes, columns);
        if (_rule is not null)
        {
            _rule.Collapse(_tableSums, _diagonal);
            _basis.Inverse(_diagonal, _diagonal);
            for (var i = 0; i < count; i++)
            {
                rows[i] -= v[i] * _diagonal[i];
                columns[i] -= u[i] * _diagonal[i];
            }
        }

        Vectors.Multiply(rows, u);
        Vectors.Multiply(columns, v);
    }

    [MethodImpl(Kernel.Inline)]
    private static ref Vector<double> At(double* values, nint index) => ref Unsafe.AsRef<Vector<double>>(values + index);

    // Modes (k, l) and (l, k) share their scale and the diagonal's term, so the loop runs over l > k and does both.
    [MethodImpl(Kernel.Loop)]
    private void FoldModes()
    {
        _rowModes.AsSpan().Clear();
        _columnModes.AsSpan().Clear();
        _tableSums.AsSpan().Clear();
        nint length = _basis.Length, width = Vector<double>.Count;
        fixed (double* u = _u, v = _v, a = _a, b = _b, scales = Problem.Space.RowScales)
        fixed (double* rows = _rowModes, columns = _columnModes, table = _table, sums = _tableSums)
        {
            for (nint start = 0; start < length; start += Tile)
            {
                var end = Math.Min(start + Tile, length);
                for (nint k = 0; k < end; k++)
                {
                    var h = k == 0 ? _rule?.FirstWeight ?? 1 : 1;
                    nint difference = length - k, sum = (2 * length) + k, l = Math.Max(start, k);

                    // Up to the first whole vector past the diagonal, and after the last one.
                    nint first = l > k ? l : Math.Min(end, (l + width) & -width), last = first + ((end - first) & -width);
                    for (; l < first; l++)
                    {
                        FoldPair(k, l, h);
                    }

                    Vector<double> uk = new(u[k]), vk = new(v[k]), ak = new(a[k]), bk = new(b[k]), scale = new(scales[k]), weight = new(h);
                    Vector<double> row = default, column = default;
                    double* toeplitz = table + difference, hankel = table + sum, toeplitzSums = sums + difference, hankelSums = sums + sum;
                    for (; l < last; l += width)
                    {
                        var gain = Vector<double>.One / (scale + At(scales, l));
                        var diagonal = -weight * (At(toeplitz, l) + At(hankel, l));
                        var x = gain * Vector.MultiplyAddEstimate(ak, At(v, l), Vector.MultiplyAddEstimate(uk, At(b, l), diagonal));
                        var y = gain * Vector.MultiplyAddEstimate(vk, At(a, l), Vector.MultiplyAddEstimate(bk, At(u, l), diagonal));
                        row = Vector.MultiplyAddEstimate(x, At(v, l), row);
                        column = Vector.MultiplyAddEstimate(y, At(u, l), column);
                        At(columns, l) = Vector.MultiplyAddEstimate(x, uk, At(columns, l));
                        At(rows, l) = Vector.MultiplyAddEstimate(y, vk, At(rows, l));
                        var both = weight * (x + y);
                        At(toeplitzSums, l) += both;
                        At(hankelSums, l) += both;
                    }

                    rows[k] += Vector.Sum(row);
                    columns[k] += Vector.Sum(column);
                    for (; l < end; l++)
                    {
                        FoldPair(k, l, h);
                    }
                }
            }
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void FoldPair(nint k, nint l, double h)
    {
        var scales = Problem.Space.RowScales;
        nint difference = scales.Length + l - k, sum = (2 * scales.Length) + l + k;

        // On the diagonal the two modes are one, so each counts for half.
        var gain = (k == l ? 0.5 : 1) / (l == 0 ? Problem.Space.ConstantScale : scales[k] + scales[l]);
        var weight = l == 0 ? h * h : h;
        var diagonal = weight * (_table[difference] + _table[sum]);
        var x = gain * ((_a[k] * _v[l]) + (_u[k] * _b[l]) - diagonal);
        var y = gain * ((_a[l] * _v[k]) + (_u[l] * _b[k]) - diagonal);
        _rowModes[k] += x * _v[l];
        _rowModes[l] += y * _v[k];
        _columnModes[k] += y * _u[l];
        _columnModes[l] += x * _u[k];
        _tableSums[difference] += weight * (x + y);
        _tableSums[sum] += weight * (x + y);
    }
}
