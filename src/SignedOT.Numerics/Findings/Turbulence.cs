using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace SignedOT.Numerics.Findings;

/// <summary>How far one period's totals moved, and whether that stands out from its past. Later periods play no part.</summary>
/// <param name="Value">Σ |change| / Σ size. NaN where nothing has a size.</param>
/// <param name="Usual">Its median over the recent past. NaN where the past is too short, or nothing moved.</param>
/// <param name="PValue">The chance of a value so far above the usual one. NaN likewise.</param>
/// <param name="Movers">The entities behind a shock, largest share first. Empty in any other period.</param>
internal sealed record Turbulence(double Value, double Usual, double PValue, Mover[] Movers)
{
    /// <summary>Every period is tested, so at the usual 5% a long panel would be strewn with false alarms.</summary>
    public const double Level = 0.01;

    /// <summary>The turbulence of thousands of entities is so steady that a rise of a tenth would pass the test.</summary>
    public const double LeastRatio = 1.5;

    /// <summary>How many earlier periods a test needs.</summary>
    public const int ShortestPast = 6;

    // The usual value follows a drift in volatility closely, and its errors are gathered over longer.
    private const int RecentPeriods = 8;
    private const int RememberedErrors = 40;
    private const int MostMovers = 10;

    public bool IsShock => PValue <= Level && Value >= LeastRatio * Usual;

    public static Turbulence[] Of(TotalsPanel panel)
    {
        var periods = new Turbulence[panel.Periods];
        var (past, errors) = (new List<int>(), new List<double>());
        for (var period = 0; period < periods.Length; period++)
        {
            var size = Vectors.Sum(panel.Sizes[period]);
            var value = size > 0 ? panel.Changes[period].Sum(Math.Abs) / size : double.NaN;
            periods[period] = new Turbulence(value, double.NaN, double.NaN, []);

            // Totals that stood still were carried forward, as with yearly data in a quarterly file, and are no measure of calm.
            if (!double.IsNormal(value))
            {
                continue;
            }

            if (past.Count >= 2)
            {
                var recent = past[^Math.Min(past.Count, RecentPeriods)..];
                var usual = recent.Select(earlier => periods[earlier].Value).Median();
                var error = Math.Log(value / usual);
                if (past.Count >= ShortestPast)
                {
                    var tested = new Turbulence(value, usual, Chance(error, errors[^Math.Min(errors.Count, RememberedErrors)..]), []);
                    periods[period] = tested.IsShock ? tested with { Movers = Behind(panel, period, recent) } : tested;
                }

                errors.Add(error);
            }

            past.Add(period);
        }

        return periods;
    }

    // Student's t on the earlier errors. They are clipped at three robust deviations, so that one shock does not hide the next.
    private static double Chance(double error, List<double> errors)
    {
        var clip = 3 * 1.4826 * errors.Select(Math.Abs).Median();
        var spread = Math.Sqrt(errors.Average(earlier => Math.Min(earlier * earlier, clip * clip)));
        return StudentT.CDF(0, 1, errors.Count - 1, -error / Math.Max(spread, 1e-9));
    }

    private static Mover[] Behind(TotalsPanel panel, int period, List<int> recent)
    {
        var excess = new double[panel.Series];
        for (var series = 0; series < panel.Series; series++)
        {
            var usual = recent.Select(earlier => Math.Abs(panel.Growth(earlier, series))).Median() * panel.Sizes[period][series];
            excess[panel.EntityOf(series)] += Math.Max(0, Math.Abs(panel.Changes[period][series]) - usual);
        }

        var total = excess.Sum();
        return
        [
            .. Enumerable.Range(0, excess.Length).Where(entity => excess[entity] > 0).OrderByDescending(entity => excess[entity])
                .Take(MostMovers).Select(entity => new Mover(entity, excess[entity] / total)),
        ];
    }
}

/// <summary>An entity, and its share of all that the totals moved beyond their own usual moves.</summary>
internal readonly record struct Mover(int Entity, double Share);
