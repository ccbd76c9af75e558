namespace SignedOT.Numerics.References;

/// <summary>Moves a matrix of weights towards given totals, by solving for the φ and ψ that give W∘(φᵢ + ψⱼ) those totals.</summary>
internal static class TotalsSystem
{
    private const int MostSteps = 500;
    private const int MostNewtonSteps = 80;
    private const double LongestStride = 2;
    private const double Tolerance = 1e-11;

    /// <summary>φ, then ψ, by conjugate gradients. An entity with no weight gets zero.</summary>
    public static double[] Potentials(Weights weights, ReadOnlySpan<double> totals, double tolerance, CancellationToken cancellation)
    {
        var sums = weights.Sums();
        var inverse = Array.ConvertAll(sums, sum => sum > 0 ? 1 / sum : 0);
        double[] potentials = new double[sums.Length], residual = [.. totals], direction = [.. totals], image = new double[sums.Length];
        Vectors.Multiply(direction, inverse);
        var size = Vectors.Dot(residual, direction);
        for (var (step, goal) = (0, size * tolerance * tolerance); step < MostSteps && size > goal; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            weights.SumsOf(direction, sums, image);

            // Totals that no matrix on these cells can have show as a direction that moves nothing.
            var curvature = Vectors.Dot(direction, image);
            if (!(curvature > 1e-14 * size))
            {
                break;
            }

            Vectors.AddScaled(potentials, size / curvature, direction);
            Vectors.AddScaled(residual, -size / curvature, image);
            residual.CopyTo(image, 0);
            Vectors.Multiply(image, inverse);
            var next = Vectors.Dot(residual, image);
            Vectors.AddScaled(image, next / size, direction);
            (direction, image, size) = (image, direction, next);
        }

        return potentials;
    }

    /// <summary>
    /// Rescales the weights until they have the totals, none of which is negative. Newton's method takes over where scaling rows and
    /// columns in turn crawls: on a pattern of great contrast, and on totals that can only just be met.
    /// </summary>
    /// <returns>Whether they were met.</returns>
    public static bool Fit(Weights weights, ReadOnlySpan<double> totals, CancellationToken cancellation)
    {
        var fit = new MaximumEntropy(weights, null, totals, cancellation, mostSweeps: 200);
        weights.Rescale(fit.RowFactors, fit.ColumnFactors, 1);
        for (var step = 0; !fit.Settled; step++)
        {
            var gaps = totals.ToArray();
            Vectors.AddScaled(gaps, -1, weights.Sums());
            var error = Vectors.LargestMagnitude(gaps) / Vectors.LargestMagnitude(totals);
            if (!(error > Tolerance) || step == MostNewtonSteps)
            {
                return error <= Tolerance;
            }

            var logs = Potentials(weights, gaps, 1e-4, cancellation);
            var stride = Math.Min(1, LongestStride / Vectors.LargestMagnitude(logs));
            var factors = Array.ConvertAll(logs, log => Math.Exp(stride * log));
            weights.Rescale(factors.AsSpan(0, weights.Rows), factors.AsSpan(weights.Rows), 1);
        }

        return true;
    }
}
