using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace SignedOT.Numerics.Findings;

/// <summary>
/// The largest series' growth as scores whose products show who moves with whom, beyond the move that all share. A score is a sign times
/// the rank of a magnitude among the periods nearby, so neither a heavy tail nor a drift in volatility shows in it.
/// </summary>
internal sealed class MoveScores
{
    private const int MostOnASide = 64;
    private const int Nearby = 8;
    private const int SharedLags = 4;

    /// <summary>A series that enters, leaves or falls still would seem to change partners.</summary>
    private const double LeastActive = 0.9;

    /// <summary>Less than this is rounding.</summary>
    private const double LeastSpread = 1e-9;

    public MoveScores(TotalsPanel panel)
    {
        Periods = [.. Enumerable.Range(0, panel.Periods).Where(period => panel.Changes[period].AsSpan().ContainsAnyExcept(0.0))];
        Series = [.. Largest(Enumerable.Range(0, panel.Rows)), .. Largest(Enumerable.Range(panel.Rows, panel.Series - panel.Rows))];
        var growth = Array.ConvertAll(Series, series => Scaled(Growth(series)));
        var common = Array.ConvertAll(ByPeriod(growth), period => period.Median());
        var ranks = Array.ConvertAll(growth, series => SignedRanks([.. series.Zip(common, (own, shared) => own - shared)]));

        // Shuffling periods needs them to be unrelated, but growth persists or has seasons, and noise in a level reverses itself.
        var whitened = Whiten(ranks, Math.Min(SharedLags, Periods.Length / 4)).SelectMany(series => Whiten([series], 1));
        Values = Array.ConvertAll(ByPeriod([.. whitened]), Standardised);

        double[] Growth(int series) => Array.ConvertAll(Periods, period => panel.Growth(period, series));

        IEnumerable<int> Largest(IEnumerable<int> side) => side
            .OrderByDescending(series => Periods.Sum(period => panel.Sizes[period][series]))
            .Where(series => Growth(series) is var moves
                && moves.Count(move => move != 0) >= LeastActive * moves.Length && moves.InterquartileRange() > LeastSpread)
            .Take(MostOnASide);
    }

    /// <summary>The periods in which anything moved.</summary>
    public int[] Periods { get; }

    /// <summary>The series that are compared.</summary>
    public int[] Series { get; }

    /// <summary>By place in <see cref="Periods"/>, then in <see cref="Series"/>. Each period's have mean 0 and variance 1.</summary>
    public double[][] Values { get; }

    private static double[] Scaled(double[] growth)
    {
        var (median, range) = (growth.Median(), growth.InterquartileRange());
        return Array.ConvertAll(growth, value => (value - median) / range);
    }

    private static double[] SignedRanks(double[] growth)
    {
        var median = growth.Median();
        var sizes = Array.ConvertAll(growth, value => Math.Abs(value - median));
        var width = Math.Min(growth.Length, (2 * Nearby) + 1);
        return
        [
            .. growth.Select((value, t) => sizes[t] < LeastSpread ? 0 : Math.Sign(value - median) / (width + 1.0)
                * sizes.Skip(Math.Clamp(t - Nearby, 0, growth.Length - width)).Take(width).Count(size => size <= sizes[t])),
        ];
    }

    // The residuals of one autoregression that these series share, fitted by the Yule–Walker equations.
    private static double[][] Whiten(double[][] series, int lags)
    {
        double[] covariances =
            [.. Enumerable.Range(0, lags + 1).Select(lag => series.Sum(scores => Vectors.Dot(scores.AsSpan(lag), scores.AsSpan(..^lag))))];
        if (lags == 0 || covariances[0] == 0)
        {
            return series;
        }

        var memory = CreateMatrix.Dense(lags, lags, (i, j) => covariances[Math.Abs(i - j)]).Solve(CreateVector.Dense(covariances[1..]));
        return Array.ConvertAll(series, scores =>
        {
            var residuals = scores.ToArray();
            for (var lag = 1; lag <= lags; lag++)
            {
                Vectors.AddScaled(residuals.AsSpan(lag), -memory[lag - 1], scores.AsSpan(..^lag));
            }

            return residuals;
        });
    }

    private static double[] Standardised(double[] scores)
    {
        var (mean, spread) = (scores.Mean(), scores.PopulationStandardDeviation());
        return Array.ConvertAll(scores, score => spread > LeastSpread ? (score - mean) / spread : 0);
    }

    private double[][] ByPeriod(double[][] series) => [.. Periods.Select((_, t) => Array.ConvertAll(series, values => values[t]))];
}
