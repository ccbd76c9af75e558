using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Findings;

/// <summary>Finds lasting changes in whose totals move together. The order of the entities plays no part.</summary>
/// <remarks>
/// At each date it compares every pair's mean product of scores before and after. Two statistics are taken: the pair that shifted most,
/// and the block that shifted most at the date where all pairs together did. Their p-value comes from shuffling runs of periods.
/// </remarks>
internal sealed class Comovement
{
    public const int ShortestRegime = 6;
    public const int FewestSeries = 6;

    private const int MostRuns = 48;
    private const int MostPairs = 10;

    private readonly MoveScores _scores;
    private readonly PairGrid _grid;

    public Comovement(TotalsPanel panel, int permutations, double level, Draws draws, CancellationToken cancellation)
    {
        _scores = new MoveScores(panel);
        _grid = new PairGrid(Array.ConvertAll(_scores.Series, panel.EntityOf));
        var found = new SortedList<int, (double PValue, int[] Block)>();
        PValue = Compared >= FewestSeries ? Search(0, _scores.Periods.Length) : null;
        int[] edges = [0, .. found.Keys, _scores.Periods.Length];
        Changes = [.. found.Values.Select((change, k) => Describe(edges[k], edges[k + 1], edges[k + 2], change.PValue, change.Block))];

        double? Search(int start, int end)
        {
            if (end - start < 2 * ShortestRegime)
            {
                return null;
            }

            var (pValue, leaders, date) = Test(_scores.Values[start..end], permutations, draws, cancellation);
            if (pValue <= level)
            {
                found.Add(start + date, (pValue, leaders));
                Search(start, start + date);
                Search(start + date, end);
            }

            return pValue;
        }
    }

    /// <summary>How many series were compared.</summary>
    public int Compared => _scores.Series.Length;

    /// <summary>Of the strongest candidate in the whole panel. Null where there are too few periods or series to test.</summary>
    public double? PValue { get; }

    /// <summary>In order of time.</summary>
    public ComovementChange[] Changes { get; }

    /// <returns>Of the strongest block or the strongest pair, whichever is stronger.</returns>
    private (double PValue, int[] Series, int Date) Test(double[][] periods, int permutations, Draws draws, CancellationToken cancellation)
    {
        // Neighbouring periods are shuffled together, which keeps what likeness is left between them.
        var length = Math.Max(periods.Length < 4 * ShortestRegime ? 1 : 2, (periods.Length + MostRuns - 1) / MostRuns);
        var mean = _grid.Products(periods);
        var runs = periods.Chunk(length).Select(run => (run.Length, Products: _grid.Products(run))).ToArray();
        Array.ForEach(runs, run => Vectors.AddScaled(run.Products, -(double)run.Length / periods.Length, mean));

        var (observed, leaders) = Scan(runs, periods.Length);
        var statistics = new List<double[]> { observed };
        for (var draw = 0; draw < permutations; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            draws.Shuffle(runs.AsSpan());
            statistics.Add(Scan(runs, periods.Length).Statistics);
        }

        var pValues = JointTest.PValues(statistics);
        var series = leaders[pValues[0] <= pValues[1] ? 0 : 1];
        return (pValues.Min(), series, Date(periods, _grid.Within(series)));
    }

    /// <returns>The strongest block's shift and the strongest pair's, and the series of each.</returns>
    private (double[] Statistics, int[][] Leaders) Scan((int Length, double[] Products)[] runs, int periods)
    {
        var (sums, shifts) = (new double[_grid.Pairs.Length], new double[_grid.Pairs.Length]);
        var (before, most, largest, pair) = (0, 0.0, 0.0, 0);
        foreach (var run in runs)
        {
            Vectors.AddScaled(sums, 1, run.Products);
            before += run.Length;
            if (Math.Min(before, periods - before) < ShortestRegime)
            {
                continue;
            }

            var scale = Scale(before, periods);
            if (Vectors.Dot(sums, sums) * scale * scale is var power && power > most)
            {
                most = power;
                Vectors.Affine(shifts, scale, sums);
            }

            if (Vectors.LargestMagnitude(sums) is var peak && peak * scale > largest)
            {
                (largest, pair) = (peak * scale, sums.AsSpan().IndexOfAny(peak, -peak));
            }
        }

        var (block, strength) = _grid.StrongestBlock(shifts);
        return ([strength, largest], [block, [_grid.Pairs[pair].First, _grid.Pairs[pair].Second]]);
    }

    // One over the deviation of a sum of the first so many terms, less their share of the whole.
    private static double Scale(int before, int periods) => Math.Sqrt((double)periods / before / (periods - before));

    private int Date(double[][] periods, int[] pairs)
    {
        var products = Array.ConvertAll(periods, scores => pairs.Sum(k => scores[_grid.Pairs[k].First] * scores[_grid.Pairs[k].Second]));
        var mean = products.Average();
        return Enumerable.Range(ShortestRegime, periods.Length - (2 * ShortestRegime) + 1)
            .MaxBy(date => Math.Abs(Vectors.Sum(products.AsSpan(0, date)) - (date * mean)) * Scale(date, periods.Length));
    }

    private ComovementChange Describe(int start, int date, int end, double pValue, int[] block)
    {
        var (before, after) = (Correlations(_scores.Values[start..date]), Correlations(_scores.Values[date..end]));
        double[] shifts = [.. after.Zip(before, (later, earlier) => later - earlier)];
        var pairs = Enumerable.Range(0, shifts.Length).OrderByDescending(k => Math.Abs(shifts[k])).Take(MostPairs)
            .Select(k => Group([_grid.Pairs[k].First, _grid.Pairs[k].Second], [k]));
        return new ComovementChange(
            _scores.Periods[start], _scores.Periods[date], _scores.Periods[end - 1], pValue,
            block.Length > 2 ? Group(block, _grid.Within(block)) : null, [.. pairs]);

        SeriesGroup Group(int[] members, int[] within) =>
            new(Array.ConvertAll(members, k => _scores.Series[k]), within.Average(k => before[k]), within.Average(k => after[k]));
    }

    private double[] Correlations(double[][] periods)
    {
        var norms = _scores.Series.Select((_, k) => Math.Sqrt(periods.Sum(scores => scores[k] * scores[k]))).ToArray();
        return [.. _grid.Products(periods).Zip(_grid.Pairs, (sum, pair) => sum == 0 ? 0 : sum / norms[pair.First] / norms[pair.Second])];
    }
}

/// <param name="FirstPeriod">The start of the regime before.</param>
/// <param name="Period">The first period of the new regime.</param>
/// <param name="LastPeriod">The end of the new regime.</param>
/// <param name="PValue">Allows for the search over dates, pairs and blocks.</param>
/// <param name="Block">Null where a single pair shifted more than any block.</param>
/// <param name="Pairs">Those that shifted most, largest shift first.</param>
internal sealed record ComovementChange(
    int FirstPeriod, int Period, int LastPeriod, double PValue, SeriesGroup? Block, SeriesGroup[] Pairs);

/// <summary>Some series, and the mean correlation among them in the regimes before and after.</summary>
internal sealed record SeriesGroup(int[] Series, double Before, double After);
