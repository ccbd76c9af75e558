using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Finds the core whose <see cref="CoreTemplate"/> correlates best with a matrix of weights.</summary>
/// <remarks>
/// An entity's strength is the sum of its row and its column. Up to a factor that all cores share, the correlation is
/// Σ (strength - mean strength) over the core, divided by √(q (1 - q)), where q is the core's share of the entities. So the best core of
/// each size holds the strongest entities, and one pass down the ranking finds the best of all. With two sides, each adds its own
/// term to the sum and under the root, and the two cuts are improved in turn.
/// </remarks>
internal sealed class CoreSearch
{
    private readonly int[][] _rankings;
    private readonly int[] _sizes;

    public CoreSearch(Roster roster, double[] strengths)
    {
        _rankings = Array.ConvertAll(roster.Sides, side => Ranking(side, strengths));
        _sizes = new int[_rankings.Length];
        var rounding = 1e-11 * Vectors.Sum(strengths);
        for (var (side, settled) = (0, 0); settled < _sizes.Length; side = (side + 1) % _sizes.Length)
        {
            settled = Recut(side, strengths, rounding) ? 1 : settled + 1;
        }
    }

    /// <summary>Empty where no core has a positive correlation.</summary>
    public IEnumerable<int> Core => _rankings.SelectMany((ranking, side) => ranking.Take(_sizes[side]));

    /// <summary>The core's correlation, up to the shared factor, with any matrix that has these strengths.</summary>
    public double Fit(double[] strengths) => Fit(Terms(strengths, exceptSide: -1));

    private static double Fit((double Excess, double Variance) terms) => terms.Variance > 0 ? terms.Excess / Math.Sqrt(terms.Variance) : 0;

    private static double Variance(int size, int count) => (double)size * (count - size) / count / count;

    /// <summary>Strongest first. Single precision leaves room in the key for the entity, which breaks ties.</summary>
    [MethodImpl(Kernel.Loop)]
    private static int[] Ranking(int[] side, double[] strengths)
    {
        var largest = Math.Max(double.Epsilon, Vectors.LargestMagnitude(strengths));
        var keys = new ulong[side.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            keys[k] = ((ulong)(int.MaxValue - BitConverter.SingleToInt32Bits((float)(strengths[side[k]] / largest))) << 32) + (uint)side[k];
        }

        RadixSort.Sort(keys, lowerHalvesAscend: true);
        var ranking = new int[keys.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            ranking[k] = (int)keys[k];
        }

        return ranking;
    }

    [MethodImpl(Kernel.Loop)]
    private static double Sum(ReadOnlySpan<int> entities, double[] strengths)
    {
        double sum = 0;
        foreach (var entity in entities)
        {
            sum += strengths[entity];
        }

        return sum;
    }

    /// <summary>Moves one side's cut to its best place, and tells whether that was somewhere else.</summary>
    [MethodImpl(Kernel.Loop)]
    private bool Recut(int side, double[] strengths, double rounding)
    {
        var (ranking, before, bar) = (_rankings[side], _sizes[side], Fit(strengths) + rounding);
        var (excess, variance) = Terms(strengths, side);
        var mean = Sum(ranking, strengths) / ranking.Length;
        for (var size = 0; size < ranking.Length; excess += strengths[ranking[size++]] - mean)
        {
            if (Fit((excess, variance + Variance(size, ranking.Length))) is var fit && fit > bar)
            {
                (_sizes[side], bar) = (size, fit + rounding);
            }
        }

        return _sizes[side] != before;
    }

    private (double Excess, double Variance) Terms(double[] strengths, int exceptSide)
    {
        double excess = 0, variance = 0;
        for (var side = 0; side < _sizes.Length; side++)
        {
            var (ranking, size) = (_rankings[side], _sizes[side]);
            if (side != exceptSide && size > 0)
            {
                excess += Sum(ranking.AsSpan(0, size), strengths) - (Sum(ranking, strengths) * size / ranking.Length);
                variance += Variance(size, ranking.Length);
            }
        }

        return (excess, variance);
    }
}
