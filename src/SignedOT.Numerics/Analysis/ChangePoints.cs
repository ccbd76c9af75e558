using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Where a series of band shares changes regime.</summary>
/// <remarks>
/// Each round looks, in every regime so far, for the stretch of periods that differs most from the rest of it, and compares the best one
/// with the best after shuffling the periods within each regime. The search ends at the first round that fails, so a series
/// with no change gets one with a probability of at most the level. A stretch may lie inside a regime, because a crisis ends.
/// </remarks>
internal sealed class ChangePoints
{
    /// <summary>The fewest periods in a regime.</summary>
    private const int ShortestRegime = 2;

    /// <summary>A longer stretch shows in a part of it, so the test stops here, and each draw is linear in the number of periods.</summary>
    private const int LongestTestedStretch = 48;

    /// <summary>Shares that vary less than this from one period to the next differ only by the solver's tolerance.</summary>
    private const double LeastNoise = 1e-14;

    private readonly double[][] _roots;
    private readonly int _permutations;
    private readonly double _level;
    private readonly Draws _draws;

    /// <summary>For each band, the running sums of its centred values over the periods being scanned.</summary>
    private readonly double[][] _sums;
    private readonly double[] _contrasts;

    private ChangePoints(IReadOnlyList<double[]> shares, int permutations, double level, Draws draws)
    {
        _roots = [.. shares.Select(period => Array.ConvertAll(period, Math.Sqrt))];
        (_permutations, _level, _draws) = (permutations, level, draws);

        // A vector's length to spare lets the scan run past the last period.
        _contrasts = new double[shares.Count + 1 + Vector<double>.Count];
        _sums = [.. Enumerable.Range(0, shares.Count > 0 ? shares[0].Length : 0).Select(_ => new double[_contrasts.Length])];
    }

    /// <summary>The first period of each new regime, in order of time, with the p-value of the round that found it.</summary>
    public SortedList<int, double> Starts { get; } = [];

    /// <summary>The p-value of the first round. Null where there are too few periods for two regimes.</summary>
    public double? PValue { get; private set; }

    /// <summary>The Hellinger distance between two sets of shares: 0 if they are equal, and 1 if they have no band in common.</summary>
    public static double Distance(double[] first, double[] second) =>
        Math.Min(1, Math.Sqrt(SquaredDistance(Array.ConvertAll(first, Math.Sqrt), Array.ConvertAll(second, Math.Sqrt)) / 2));

    public static ChangePoints Find(
        IReadOnlyList<double[]> shares, int permutations, double level, Draws draws, CancellationToken cancellation)
    {
        var found = new ChangePoints(shares, permutations, level, draws);
        while (found.SplitOnce(cancellation))
        {
        }

        return found;
    }

    private bool SplitOnce(CancellationToken cancellation)
    {
        int[] edges = [0, .. Starts.Keys, _roots.Length];
        var regimes = edges.Zip(edges.Skip(1), (start, end) => start..end)
            .Where(periods => _roots.AsSpan(periods).Length >= 2 * ShortestRegime)
            .ToArray();
        if (regimes.Length == 0)
        {
            return false;
        }

        var regime = regimes.MaxBy(periods => Scan(_roots.AsSpan(periods)).Strength);
        var strength = Scan(_roots.AsSpan(regime)).Strength;
        var test = new PermutationCount(strength, strength);
        var shuffled = (double[][])_roots.Clone();

        // Only the first round's p-value is wanted when it fails, so a later round stops once it cannot pass.
        for (var draw = 0; draw < _permutations && (PValue is null || test.CanPass(_level, _permutations)); draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            double strongest = 0;
            foreach (var periods in regimes)
            {
                _draws.Shuffle(shuffled.AsSpan(periods));
                strongest = Math.Max(strongest, Scan(shuffled.AsSpan(periods)).Strength);
            }

            test.Add(strongest);
        }

        PValue ??= test.PValue;
        if (test.PValue > _level)
        {
            return false;
        }

        foreach (var start in Ends(_roots.AsSpan(regime), Scan(_roots.AsSpan(regime), longest: _roots.Length)))
        {
            Starts.Add(regime.Start.Value + start, test.PValue);
        }

        return true;
    }

    /// <summary>
    /// The ends of a stretch that are changes. After a lasting change, noise can stop the best stretch a little short of the
    /// regime's edge, so the weaker end counts only if the periods on its two sides differ too.
    /// </summary>
    private int[] Ends(Span<double[]> regime, Stretch stretch)
    {
        if (stretch.Start == 0)
        {
            return [stretch.End];
        }

        var opening = Contrast(regime[..stretch.End], stretch.Start);
        var closing = Contrast(regime[stretch.Start..], stretch.End - stretch.Start);
        var (stronger, weaker) = opening >= closing ? (stretch.Start, stretch.End) : (stretch.End, stretch.Start);
        var sides = (opening >= closing ? regime[stretch.Start..] : regime[..stretch.End]).ToArray();
        var test = new PermutationCount(Math.Min(opening, closing), Math.Min(opening, closing));
        for (var draw = 0; draw < _permutations; draw++)
        {
            _draws.Shuffle(sides.AsSpan());
            test.Add(Contrast(sides, opening >= closing ? stretch.End - stretch.Start : stretch.Start));
        }

        return test.PValue <= _level ? [stronger, weaker] : [stronger];
    }

    /// <summary>The stretch with the largest contrast to the other periods, measured against the noise.</summary>
    [MethodImpl(Kernel.Loop)]
    private Stretch Scan(ReadOnlySpan<double[]> periods, int longest = LongestTestedStretch)
    {
        Accumulate(periods);
        var count = periods.Length;
        Stretch best = default;
        for (var start = 0; start <= count - (2 * ShortestRegime); start += start == 0 ? ShortestRegime : 1)
        {
            var firstEnd = start + ShortestRegime;
            var lastEnd = Math.Min(count - ShortestRegime, start == 0 ? count : start + longest);
            var contrasts = Contrasts(start, firstEnd, lastEnd, count);
            for (var k = 0; k < contrasts.Length; k++)
            {
                if (contrasts[k] > best.Strength)
                {
                    best = new Stretch(start, firstEnd + k, contrasts[k]);
                }
            }
        }

        // Errors in levels enter two successive changes, so neighbouring periods are alike even where nothing happens. With the
        // variograms d1 and d2, such a series has the long-run variance d1 + 3 (d2 - d1). A change of regime barely adds to either.
        var (d1, d2) = (Variogram(periods, 1), Variogram(periods, 2));
        var noise = d1 + (3 * Math.Max(0, d2 - d1));
        return best with { Strength = noise > LeastNoise ? best.Strength / noise : 0 };
    }

    private double Contrast(ReadOnlySpan<double[]> periods, int split)
    {
        Accumulate(periods);
        return Contrasts(0, split, split, periods.Length)[0];
    }

    /// <summary>For each end, k (n - k) / n · ‖mean inside - mean outside‖², where k of the n periods are inside.</summary>
    [MethodImpl(Kernel.Loop)]
    private Span<double> Contrasts(int start, int firstEnd, int lastEnd, int count)
    {
        var contrasts = _contrasts.AsSpan(0, lastEnd - firstEnd + 1);
        var vectors = Vectors.Writable(_contrasts.AsSpan(0, contrasts.Length + Vector<double>.Count - 1));
        vectors.Clear();
        foreach (var sums in _sums)
        {
            var through = Vectors.Whole(sums.AsSpan(firstEnd));
            for (var k = 0; k < vectors.Length; k++)
            {
                var inside = through[k] - new Vector<double>(sums[start]);
                vectors[k] += inside * inside;
            }
        }

        for (var k = 0; k < contrasts.Length; k++)
        {
            double inside = firstEnd + k - start;
            contrasts[k] *= count / (inside * (count - inside));
        }

        return contrasts;
    }

    [MethodImpl(Kernel.Loop)]
    private void Accumulate(ReadOnlySpan<double[]> periods)
    {
        for (var band = 0; band < _sums.Length; band++)
        {
            var sums = _sums[band];
            for (var k = 0; k < periods.Length; k++)
            {
                sums[k + 1] = sums[k] + periods[k][band];
            }

            var mean = sums[periods.Length] / periods.Length;
            for (var k = 1; k <= periods.Length; k++)
            {
                sums[k] -= k * mean;
            }
        }
    }

    /// <summary>Half the mean squared distance between periods that are <paramref name="lag"/> apart.</summary>
    [MethodImpl(Kernel.Loop)]
    private static double Variogram(ReadOnlySpan<double[]> periods, int lag)
    {
        double total = 0;
        for (var k = lag; k < periods.Length; k++)
        {
            total += SquaredDistance(periods[k], periods[k - lag]);
        }

        return total / (2 * (periods.Length - lag));
    }

    [MethodImpl(Kernel.Inline)]
    private static double SquaredDistance(double[] first, double[] second)
    {
        double total = 0;
        for (var band = 0; band < first.Length; band++)
        {
            total += (first[band] - second[band]) * (first[band] - second[band]);
        }

        return total;
    }

    /// <summary>The periods from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
    private readonly record struct Stretch(int Start, int End, double Strength);
}
