using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Uncertainty;

/// <summary>What is believed of the cells' variances before a period is seen.</summary>
/// <param name="Power">γ, where a cell's variance is in proportion to W^γ.</param>
/// <param name="Volatilities">A factor on the variances of each row's cells, and then each column's. Null for none.</param>
internal sealed record NoisePrior(double Power = 1.4, double[]? Volatilities = null);

/// <summary>
/// Fits the variances of a period's cells to how its totals moved. It uses absolute deviations, since their tails are heavy.
/// </summary>
internal static class FlowNoise
{
    private const double PowerSpread = 0.15;
    private const double FewTotals = 4;

    private static readonly double[] Powers = [0.8, 1, 1.2, 1.4, 1.6, 1.8];

    /// <param name="reference">W, whose cells sum to 1.</param>
    /// <param name="surprises">The changes in the totals, less their common growth.</param>
    /// <param name="prior">Before them.</param>
    /// <param name="scratch">May hold the result.</param>
    /// <returns>The variances, which are to be multiplied by the square of the unit.</returns>
    public static (Weights Variances, double Unit) Fit(Weights reference, double[] surprises, NoisePrior prior, Scratch scratch)
    {
        var variances = reference.Squared(scratch);
        var (sizes, squares, volatilities) = (reference.Sums(), variances.Sums(), prior.Volatilities ?? Vectors.Ones(surprises.Length));
        var seen = Enumerable.Range(0, sizes.Length).Where(entity => squares[entity] > 0).ToArray();
        var weights = Array.ConvertAll(seen, entity => Math.Pow(sizes[entity], Movement.SizeWeight));
        var count = Vectors.Sum(weights) * Vectors.Sum(weights) / Vectors.Dot(weights, weights);
        Vectors.Affine(weights, 1 / Vectors.Sum(weights), weights);

        // The logarithm of a total's variance is nearly linear in γ, so the sums of W and W² give it for every power.
        var losses = Array.ConvertAll(Powers, power =>
        {
            var logs = Array.ConvertAll(seen, entity =>
                (((2 - power) * Math.Log(sizes[entity])) + ((power - 1) * Math.Log(squares[entity])) + Math.Log(volatilities[entity])) / 2);
            var fit = Math.Log(MeanDeviation(Array.ConvertAll(logs, Math.Exp))) + Vectors.Dot(weights, logs);
            return (double.IsFinite(fit) ? count * fit : 0) + (Math.Pow((power - prior.Power) / PowerSpread, 2) / 2);
        });
        var odds = Array.ConvertAll(losses, loss => Math.Exp(losses.Min() - loss));
        var fitted = Vectors.Dot(odds, Powers) / Vectors.Sum(odds);

        var factors = Array.ConvertAll(volatilities, volatility => Math.Pow(volatility, 2 / fitted));
        variances.Rescale(factors.AsSpan(0, reference.Rows), factors.AsSpan(reference.Rows), fitted / 2);
        var sums = variances.Sums();
        var unit = Math.Sqrt(Math.PI / 2) * MeanDeviation(Array.ConvertAll(seen, entity => Math.Sqrt(sums[entity])));

        // As with Student's t, a few totals leave the unit itself in doubt.
        return (variances, seen.Length == 0 ? 0 : unit * (1 + (FewTotals / count)));

        double MeanDeviation(double[] deviations) =>
            seen.Select((entity, k) => deviations[k] > 0 ? weights[k] * Math.Abs(surprises[entity]) / deviations[k] : 0).Sum();
    }
}
