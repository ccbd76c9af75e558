using System.Runtime.CompilerServices;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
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
    private readonly double[] _u, _v, _table;
    private readonly Sums[] _pieces;
    private double[] _a = [], _b = [];

    public LowRankOperator(Problem problem) : base(problem)
    {
        (_scale, _basis) = ((OuterWeights)problem.Scale, problem.Space.RowBasis);
        var (length, modes) = (_basis.Length, _basis.Modes(_scale.Left, _scale.Right));
        (_rule, _u, _v, _table) = (_scale.IsHollow ? problem.Space.ProductRule : null, modes[0], modes[1], new double[4 * length]);

        // A piece takes two tiles, one from each end of the triangle, so that the pieces are about equal.
        _pieces = new Sums[Math.Clamp(length / (2 * Tile), 1, Cores.MostPieces)];
        for (var piece = 0; piece < _pieces.Length; piece++)
        {
            _pieces[piece] = new Sums(new double[length], new double[length], new double[4 * length]);
        }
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

        return !scale.IsHollow || problem.Space.ProductRule is not null;
    }

    public override void Apply(double[] potentials, double[] totals)
    {
        var (count, u, v) = (Problem.Rows, _scale.Left, _scale.Right);
        double[] a = potentials[..count], b = potentials[count..], diagonal = [.. a];
        Vectors.AddScaled(diagonal, 1, b);
        Vectors.Multiply(diagonal, u);
        Vectors.Multiply(diagonal, v);
        Vectors.Multiply(a, u);
        Vectors.Multiply(b, v);
        var modes = _basis.Modes(a, b, diagonal);
        (_a, _b) = (modes[0], modes[1]);
        _rule?.Expand(modes[2], _table);

        Cores.For(_pieces.Length, Fold);
        var sums = _pieces[0];
        foreach (var piece in _pieces.AsSpan(1))
        {
            Vectors.AddScaled(sums.Rows, 1, piece.Rows);
            Vectors.AddScaled(sums.Columns, 1, piece.Columns);
            Vectors.AddScaled(sums.Table, 1, piece.Table);
        }

        // The density π now gives π·v, πᵀ·u and its own diagonal, which are all that the sums of S∘π need.
        _rule?.Collapse(sums.Table, modes[2]);
        var signals = _basis.Signals(sums.Rows, sums.Columns, modes[2]);
        for (var i = 0; i < count; i++)
        {
            var own = _rule is null ? 0 : signals[2][i];
            (totals[i], totals[count + i]) = (u[i] * (signals[0][i] - (v[i] * own)), v[i] * (signals[1][i] - (u[i] * own)));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static ref T At<T>(double* values, nint index) where T : unmanaged, ILanes<T> => ref *(T*)(values + index);

    // The tiles are dealt out from the longest, back and forth.
    private void Fold(int piece)
    {
        var (sums, tiles) = (_pieces[piece], (_basis.Length + Tile - 1) / Tile);
        Array.Clear(sums.Rows);
        Array.Clear(sums.Columns);
        Array.Clear(sums.Table);
        for (var turn = 0; turn < tiles; turn++)
        {
            var place = turn % (2 * _pieces.Length);
            if (piece == Math.Min(place, (2 * _pieces.Length) - 1 - place))
            {
                if (Lanes.AreWide)
                {
                    FoldTile<Wide>((tiles - 1 - turn) * Tile, sums);
                }
                else
                {
                    FoldTile<Portable>((tiles - 1 - turn) * Tile, sums);
                }
            }
        }
    }

    // Modes (k, l) and (l, k) share their scale and the diagonal's term, so the loop runs over l > k and does both.
    [MethodImpl(Kernel.Loop)]
    private void FoldTile<T>(nint start, Sums into) where T : unmanaged, ILanes<T>
    {
        nint length = _basis.Length, width = T.Count, end = Math.Min(start + Tile, length);
        fixed (double* u = _u, v = _v, a = _a, b = _b, scales = Problem.Space.RowScales)
        fixed (double* rows = into.Rows, columns = into.Columns, table = _table, sums = into.Table)
        {
            for (nint k = 0; k < end; k++)
            {
                var h = k == 0 ? _rule?.FirstWeight ?? 1 : 1;
                nint difference = length - k, sum = (2 * length) + k, l = Math.Max(start, k);

                // Up to the first whole vector past the diagonal, and after the last one.
                nint first = l > k ? l : Math.Min(end, (l + width) & -width), last = first + ((end - first) & -width);
                for (; l < first; l++)
                {
                    FoldPair(k, l, h, into);
                }

                T uk = T.Of(u[k]), vk = T.Of(v[k]), ak = T.Of(a[k]), bk = T.Of(b[k]), scale = T.Of(scales[k]), weight = T.Of(h);
                T row = default, column = default, negated = T.Of(-h);
                double* toeplitz = table + difference, hankel = table + sum, toeplitzSums = sums + difference, hankelSums = sums + sum;
                for (; l < last; l += width)
                {
                    T ul = At<T>(u, l), vl = At<T>(v, l), gain = T.Of(1) / (scale + At<T>(scales, l));
                    var diagonal = negated * (At<T>(toeplitz, l) + At<T>(hankel, l));
                    var x = gain * T.MultiplyAdd(ak, vl, T.MultiplyAdd(uk, At<T>(b, l), diagonal));
                    var y = gain * T.MultiplyAdd(vk, At<T>(a, l), T.MultiplyAdd(bk, ul, diagonal));
                    row = T.MultiplyAdd(x, vl, row);
                    column = T.MultiplyAdd(y, ul, column);
                    At<T>(columns, l) = T.MultiplyAdd(x, uk, At<T>(columns, l));
                    At<T>(rows, l) = T.MultiplyAdd(y, vk, At<T>(rows, l));
                    var both = x + y;
                    At<T>(toeplitzSums, l) = T.MultiplyAdd(weight, both, At<T>(toeplitzSums, l));
                    At<T>(hankelSums, l) = T.MultiplyAdd(weight, both, At<T>(hankelSums, l));
                }

                rows[k] += T.Sum(row);
                columns[k] += T.Sum(column);
                for (; l < end; l++)
                {
                    FoldPair(k, l, h, into);
                }
            }
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void FoldPair(nint k, nint l, double h, Sums into)
    {
        var scales = Problem.Space.RowScales;
        nint difference = scales.Length + l - k, sum = (2 * scales.Length) + l + k;

        // On the diagonal the two modes are one, so each counts for half.
        var gain = (k == l ? 0.5 : 1) / (l == 0 ? Problem.Space.ConstantScale : scales[k] + scales[l]);
        var weight = l == 0 ? h * h : h;
        var diagonal = weight * (_table[difference] + _table[sum]);
        var x = gain * ((_a[k] * _v[l]) + (_u[k] * _b[l]) - diagonal);
        var y = gain * ((_a[l] * _v[k]) + (_u[l] * _b[k]) - diagonal);
        into.Rows[k] += x * _v[l];
        into.Rows[l] += y * _v[k];
        into.Columns[k] += y * _u[l];
        into.Columns[l] += x * _u[k];
        into.Table[difference] += weight * (x + y);
        into.Table[sum] += weight * (x + y);
    }

    /// <summary>One piece's part of the modes of π·v and πᵀ·u, and of the table for π's diagonal.</summary>
    private sealed record Sums(double[] Rows, double[] Columns, double[] Table);
}
