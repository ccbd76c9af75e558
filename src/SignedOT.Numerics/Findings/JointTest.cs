using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Findings;

/// <summary>Several statistics tested at once. Each is measured in standard deviations above its mean over the draws.</summary>
internal static class JointTest
{
    /// <summary>A statistic that varies less than this is the same in every draw, but for rounding.</summary>
    private const double LeastSpread = 1e-6;

    /// <param name="draws">The data's statistics, and then each draw's. They must be of the order of 1.</param>
    /// <returns>For each statistic, the share of the draws in which any is as far out. The least is the p-value of all together.</returns>
    public static double[] PValues(IReadOnlyList<double[]> draws)
    {
        var count = draws[0].Length;
        var (means, spreads) = (new double[count], new double[count]);
        for (var k = 0; k < count; k++)
        {
            means[k] = draws.Average(draw => draw[k]);
            spreads[k] = Math.Sqrt(draws.Average(draw => (draw[k] - means[k]) * (draw[k] - means[k])));
        }

        var reached = draws[0].Select((_, k) => new PermutationCount(Score(draws[0], k), 1)).ToArray();
        foreach (var furthest in draws.Skip(1).Select(draw => Enumerable.Range(0, count).Max(k => Score(draw, k))))
        {
            Array.ForEach(reached, statistic => statistic.Add(furthest));
        }

        return Array.ConvertAll(reached, statistic => statistic.PValue);

        double Score(double[] draw, int k) => spreads[k] > LeastSpread ? (draw[k] - means[k]) / spreads[k] : 0;
    }
}
