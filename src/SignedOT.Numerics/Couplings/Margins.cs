using System.Runtime.CompilerServices;
using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Couplings;

/// <summary>What one pass over a matrix tells: the sums and the absolute sums of its rows and then its columns, and its norm.</summary>
internal sealed class Margins(int rows, int columns)
{
    public double[] Sums { get; } = new double[rows + columns];

    public double[] AbsoluteSums { get; } = new double[rows + columns];

    public double SquareSum { get; private init; }

    public double Gross => Vectors.Sum(AbsoluteSums.AsSpan(0, rows));

    public static Margins Of(Matrix matrix) => Of(new StoredCells(matrix));

    public static Margins Of(Cells cells)
    {
        var sums = FlowSums.Of(cells);
        var margins = new Margins(cells.Rows, cells.Columns) { SquareSum = Vectors.Sum(sums.Rows.Squares) };
        sums.Rows.Net.CopyTo(margins.Sums, 0);
        sums.Columns.Net.CopyTo(margins.Sums, cells.Rows);
        sums.Rows.Gross.CopyTo(margins.AbsoluteSums, 0);
        sums.Columns.Gross.CopyTo(margins.AbsoluteSums, cells.Rows);
        return margins;
    }

    /// <summary>The same for aᵢ + bⱼ, in O(n log n).</summary>
    public static Margins Of(SeparableCells cells)
    {
        var (a, b) = (cells.RowTerms, cells.ColumnTerms);
        var margins = new Margins(a.Length, b.Length)
        {
            SquareSum = (b.Length * Vectors.Dot(a, a)) + (2 * Vectors.Sum(a) * Vectors.Sum(b)) + (a.Length * Vectors.Dot(b, b)),
        };
        SumLines(a, b, margins.Sums, margins.AbsoluteSums);
        SumLines(b, a, margins.Sums.AsSpan(a.Length), margins.AbsoluteSums.AsSpan(a.Length));
        return margins;
    }

    /// <summary>
    /// The largest error in a total over the largest absolute sum. It is 0 when all is zero, and 1 when only the matrix is.
    /// </summary>
    public static double Residual(double largestError, double largestAbsoluteSum) =>
        largestError == 0 ? 0 : largestAbsoluteSum == 0 ? 1 : largestError / largestAbsoluteSum;

    /// <returns>totals − sums</returns>
    public double[] Shortfall(ReadOnlySpan<double> totals)
    {
        var shortfall = totals.ToArray();
        Vectors.AddScaled(shortfall, -1, Sums);
        return shortfall;
    }

    public double Residual(ReadOnlySpan<double> totals) =>
        Residual(Vectors.LargestMagnitude(Shortfall(totals)), Vectors.LargestMagnitude(AbsoluteSums));

    // With the other side's terms sorted, a line's negative cells come first, and a running sum gives their total.
    [MethodImpl(Kernel.Loop)]
    private static void SumLines(double[] own, double[] other, Span<double> sums, Span<double> absoluteSums)
    {
        double[] sorted = RadixSort.Sorted(other), running = new double[other.Length + 1];
        for (var k = 0; k < sorted.Length; k++)
        {
            running[k + 1] = running[k] + sorted[k];
        }

        // Binary searches with no branch to mispredict, all in step, so that none waits for its own last load.
        var negatives = new int[own.Length];
        for (var step = 1 << int.Log2(sorted.Length); step > 0; step /= 2)
        {
            for (var i = 0; i < own.Length; i++)
            {
                var beyond = negatives[i] + step - sorted.Length;
                var next = sorted.Length + (beyond & (beyond >> 31));
                negatives[i] += (next - negatives[i]) * Unsafe.BitCast<bool, byte>(sorted[next - 1] < -own[i]);
            }
        }

        var total = Vectors.Sum(other);
        for (var i = 0; i < own.Length; i++)
        {
            sums[i] = (other.Length * own[i]) + total;
            absoluteSums[i] = Math.Abs(sums[i] - (2 * ((negatives[i] * own[i]) + running[negatives[i]])));
        }
    }
}
