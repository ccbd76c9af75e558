using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Uncertainty;

/// <summary>
/// How much of each cell the totals leave open. If cells are independent with variances v, a cell keeps the share 1 − v·h of its
/// variance, where h is the effective resistance between its row and its column in the network whose conductances are v.
/// </summary>
/// <remarks>
/// Eliminating the rows leaves a Laplacian S on the columns, and hᵢⱼ = 1/rᵢ + (pᵢ − eⱼ)ᵀS⁺(pᵢ − eⱼ), where r is a row's sum and p its
/// shares. The smallest columns of a wide matrix count as one, each with its own resistance in series, which is exact where they are in
/// proportion to each other and for an entity that has one open cell.
/// </remarks>
internal sealed class Leverage
{
    private const int MostColumns = 128;

    // Below this, what is left of a cell is the inverse's rounding.
    private const double Pinned = 1e-8;

    private readonly double[] _sums;
    private readonly int _rows;
    private readonly int[] _apart;
    private readonly double[] _pooled;
    private readonly double[] _own;
    private readonly Block _inverse;

    public Leverage(Weights variances, Scratch scratch, CancellationToken cancellation)
    {
        (_sums, _rows) = (variances.Sums(), variances.Rows);
        int[] bySize = [.. Enumerable.Range(0, variances.Columns).OrderByDescending(j => _sums[_rows + j])];
        _apart = bySize[..Math.Min(bySize.Length, MostColumns - 1)];
        int[] groups = [.. Enumerable.Repeat(_apart.Length, variances.Columns)];
        foreach (var (group, column) in _apart.Index())
        {
            groups[column] = group;
        }

        _pooled = Array.ConvertAll(groups, group => group == _apart.Length ? 1.0 : 0);
        var size = Blocks.Padded(_apart.Length + 1);
        _inverse = Block.Zeros(size, size, scratch);
        double[] row = new double[variances.Columns], shares = new double[size];
        for (var i = 0; i < _rows; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Fill(row, 1);
            variances.Weigh(i, row);
            Shares(i, row, shares);
            for (var g = 0; g < size; g++)
            {
                Vectors.AddScaled(_inverse.Row(g, size), -_sums[i] * shares[g], shares);
            }
        }

        InvertLaplacian(_inverse, size, scratch);
        var pool = Vectors.Dot(_pooled, _sums.AsSpan(_rows));
        _own = [.. groups.Select((group, j) =>
            _inverse[group, group] + (_pooled[j] > 0 && _sums[_rows + j] > 0 ? (1 / _sums[_rows + j]) - (1 / pool) : 0))];
    }

    /// <summary>From a row's variances, the share of each that is left: zero where the totals pin the cell down.</summary>
    public void Open(int row, ReadOnlySpan<double> variances, Span<double> open)
    {
        var size = _inverse.Stride;
        Span<double> shares = stackalloc double[size], pull = stackalloc double[size];
        Shares(row, variances, shares);
        for (var g = 0; g < size; g++)
        {
            pull[g] = Vectors.Dot(_inverse.Row(g, size), shares);
        }

        var common = (_sums[row] > 0 ? 1 / _sums[row] : 0) + Vectors.Dot(shares, pull);
        Vectors.Affine(open, 1, _own, common - (2 * pull[_apart.Length]));
        for (var g = 0; g < _apart.Length; g++)
        {
            open[_apart[g]] = _own[_apart[g]] + common - (2 * pull[g]);
        }

        Vectors.Multiply(open, variances);
        Vectors.Affine(open, -1, open, 1 - Pinned);
        Vectors.Rectify(open, open, positive: true, negative: false);
    }

    // Each connected piece has one node held at zero: its first, which is its largest.
    private static void InvertLaplacian(Block matrix, int size, Scratch scratch)
    {
        var (scale, reached, frontier) = (new double[size], new bool[size], new Stack<int>());
        for (var g = 0; g < size; g++)
        {
            // Summing the links avoids the cancellation in the diagonal's own formula.
            matrix[g, g] = 0;
            matrix[g, g] = -Vectors.Sum(matrix.Row(g, size));
            scale[g] = reached[g] ? 1 / Math.Sqrt(matrix[g, g]) : 0;
            frontier.Push(g);
            while (frontier.TryPop(out var from))
            {
                reached[from] = true;
                for (var to = 0; to < size; to++)
                {
                    if (!reached[to] && matrix[from, to] < -1e-280 && matrix[to, from] < -1e-280)
                    {
                        reached[to] = true;
                        frontier.Push(to);
                    }
                }
            }
        }

        for (var g = 0; g < size; g++)
        {
            Vectors.Multiply(matrix.Row(g, size), scale, scale[g]);
            matrix[g, g] = 1;
        }

        Blocks.Invert(matrix, size, Block.Zeros(size, 2 * size, scratch));
        for (var g = 0; g < size; g++)
        {
            Vectors.Multiply(matrix.Row(g, size), scale, scale[g]);
        }
    }

    private void Shares(int row, ReadOnlySpan<double> variances, Span<double> shares)
    {
        shares.Clear();
        for (var g = 0; g < _apart.Length; g++)
        {
            shares[g] = variances[_apart[g]];
        }

        shares[_apart.Length] = Vectors.Dot(variances, _pooled);
        Vectors.Affine(shares, _sums[row] > 0 ? 1 / _sums[row] : 0, shares);
    }
}
