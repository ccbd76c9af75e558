using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.References;

/// <summary>
/// Fits a pattern P − N to totals as aᵢ·Pᵢⱼ·bⱼ − Nᵢⱼ/(aᵢ·bⱼ), by scaling rows and columns in turn.
/// That is GRAS (Junius and Oosterhaven, 2003), and with no negative cell it is RAS.
/// </summary>
internal sealed class MaximumEntropy
{
    private const int MostSweeps = 2_000;
    private const double Tolerance = 1e-12;

    // With no fit to find, the factors run away. Stopping here leaves a matrix whose cells are still finite.
    private const double RunawayFactor = 1e100;

    private readonly Weights _positive;
    private readonly Weights? _negative;
    private readonly Side _rows;
    private readonly Side _columns;

    /// <summary>The totals are rows, then columns, and the two must have the same sum.</summary>
    public MaximumEntropy(
        Weights positive, Weights? negative, ReadOnlySpan<double> totals, CancellationToken cancellation, int mostSweeps = MostSweeps)
    {
        (_positive, _negative) = (positive, negative);
        (_rows, _columns) = (new Side(totals[..positive.Rows].ToArray()), new Side(totals[positive.Rows..].ToArray()));
        double? firstSize = null;
        while (!Settled && Sweeps < mostSweeps)
        {
            cancellation.ThrowIfCancellationRequested();
            positive.TransposeTimes(_rows.Factors, _columns.Positive);
            negative?.TransposeTimes(_rows.Inverses, _columns.Negative);
            _columns.Meet();
            positive.Times(_columns.Factors, _rows.Positive);
            negative?.Times(_columns.Inverses, _rows.Negative);
            Sweeps++;
            Settled = _rows.IsMet() && _columns.IsMet();

            var size = Vectors.LargestMagnitude(_rows.Factors) * Vectors.LargestMagnitude(_columns.Factors);
            if (!(size <= RunawayFactor * (firstSize ??= size)))
            {
                Settled = false;
                return;
            }

            if (!Settled)
            {
                _rows.Meet();
            }
        }
    }

    public bool Settled { get; }

    public int Sweeps { get; }

    public double[] RowFactors => _rows.Factors;

    public double[] ColumnFactors => _columns.Factors;

    /// <summary>Adds <paramref name="sign"/> times one row of the fitted matrix.</summary>
    public void AddRow(int row, double sign, Span<double> values, Span<double> buffer)
    {
        _columns.Factors.CopyTo(buffer);
        _positive.Weigh(row, buffer);
        Vectors.AddScaled(values, sign * _rows.Factors[row], buffer);
        if (_negative is not null)
        {
            _columns.Inverses.CopyTo(buffer);
            _negative.Weigh(row, buffer);
            Vectors.AddScaled(values, -sign * _rows.Inverses[row], buffer);
        }
    }

    private sealed class Side(double[] totals)
    {
        public double[] Factors { get; } = [.. Enumerable.Repeat(1.0, totals.Length)];

        /// <summary>Zero where the factor is zero, which wipes the entity's cells of both signs.</summary>
        public double[] Inverses { get; } = [.. Enumerable.Repeat(1.0, totals.Length)];

        /// <summary>Each entity's positive cells, summed before its own factor is applied.</summary>
        public double[] Positive { get; } = new double[totals.Length];

        public double[] Negative { get; } = new double[totals.Length];

        // The positive root of p·a² − total·a − n = 0, in whichever form does not cancel.
        [MethodImpl(Kernel.Loop)]
        public void Meet()
        {
            for (var k = 0; k < totals.Length; k++)
            {
                double total = totals[k], p = Positive[k], n = Negative[k];
                var root = n == 0 ? Math.Abs(total) : Math.Sqrt((total * total) + (4 * p * n));
                var factor = total < 0 ? 2 * n / (root - total) : p > 0 ? (total + root) / (2 * p) : 0;
                (Factors[k], Inverses[k]) = (factor, factor > 0 ? 1 / factor : 0);
            }
        }

        [MethodImpl(Kernel.Loop)]
        public bool IsMet()
        {
            for (var k = 0; k < totals.Length; k++)
            {
                double p = Factors[k] * Positive[k], n = Inverses[k] * Negative[k];
                if (!(Math.Abs(p - n - totals[k]) <= Tolerance * (p + n)))
                {
                    return false;
                }
            }

            return true;
        }
    }
}
