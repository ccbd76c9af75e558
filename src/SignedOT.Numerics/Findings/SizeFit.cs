using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Findings;

/// <summary>What sizes alone give: the matrix a_i b_j with given row and column sums, and with no diagonal on one side.</summary>
internal static class SizeFit
{
    // Where one entity is party to nearly every flow the fit creeps toward a limit, and a test needs only a few digits of it.
    private const int MostSweeps = 200;
    private const double Tolerance = 1e-9;

    public static (double[] Rows, double[] Columns) Of(double[] rowSums, double[] columnSums, bool twoSided)
    {
        var (rows, columns) = (new double[rowSums.Length], columnSums.ToArray());
        var (sweeps, moved) = (0, double.MaxValue);
        while (sweeps++ < MostSweeps && moved > Tolerance)
        {
            moved = Rescale(rows, rowSums, columns, twoSided) + Rescale(columns, columnSums, rows, twoSided);
        }

        return (rows, columns);
    }

    /// <returns>How far the factors moved, as a share of their sum.</returns>
    [MethodImpl(Kernel.Loop)]
    private static double Rescale(double[] factors, double[] sums, double[] others, bool twoSided)
    {
        var (total, moved) = (Vectors.Sum(others), 0.0);
        for (var k = 0; k < factors.Length; k++)
        {
            var open = twoSided ? total : total - others[k];
            var factor = open > 0 ? sums[k] / open : 0;
            moved += Math.Abs(factor - factors[k]);
            factors[k] = factor;
        }

        return moved / Vectors.Sum(factors);
    }
}
