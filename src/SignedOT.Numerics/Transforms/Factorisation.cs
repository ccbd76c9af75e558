using System.Numerics;

namespace SignedOT.Numerics.Transforms;

/// <summary>Splits a length into stages, and picks the method for a large prime by estimated cost.</summary>
internal static class Factorisation
{
    private const int LargestButterfly = 8;

    /// <summary>The last stage has no twiddle factors, so the costliest radix goes there.</summary>
    public static List<int> Radices(int length)
    {
        var radices = new List<int>();
        var twos = int.TrailingZeroCount(length);
        length >>= twos;
        while (twos > 0)
        {
            // Fours until the rest divides into eights, so that there is a two only when it is the only one.
            var bits = twos == 1 ? 1 : twos % 3 == 0 ? 3 : 2;
            radices.Add(1 << bits);
            twos -= bits;
        }

        for (var prime = 3; length > 1; prime++)
        {
            for (; length % prime == 0; length /= prime)
            {
                radices.Add(prime);
            }
        }

        return radices;
    }

    public static bool PrefersRader(int prime) => RaderCost(prime) <= BluesteinCost(prime);

    /// <summary>The cheapest length of at least 2p − 1 that butterflies alone can transform.</summary>
    public static int BluesteinLength(int prime)
    {
        var shortest = (2 * prime) - 1;
        var best = (int)BitOperations.RoundUpToPowerOf2((uint)shortest);
        for (var length = best - 1; length >= shortest; length--)
        {
            if (IsSmooth(length) && length * Cost(length) < best * Cost(best))
            {
                best = length;
            }
        }

        return best;
    }

    /// <summary>g⁰ to gᵖ⁻² modulo the prime, for the smallest g whose powers are all different.</summary>
    public static int[] PowersOfPrimitiveRoot(int prime)
    {
        var powers = new int[prime - 1];
        for (var root = 2; ; root++)
        {
            var (count, power) = (0, 1);
            do
            {
                powers[count++] = power;
                power = (int)((long)power * root % prime);
            }
            while (power != 1);

            if (count == powers.Length)
            {
                return powers;
            }
        }
    }

    // Costs are for one sample, in passes over the data.
    private static double Cost(int length)
    {
        var cost = 0.0;
        foreach (var radix in Radices(length))
        {
            cost += radix > LargestButterfly ? Math.Min(RaderCost(radix), BluesteinCost(radix)) : Math.Max(1, radix / 3.5);
        }

        return cost;
    }

    private static double RaderCost(int prime) => (2 * Cost(prime - 1)) + 3;

    private static double BluesteinCost(int prime)
    {
        var length = BluesteinLength(prime);
        return (((2 * Cost(length)) + 1.5) * length / prime) + 2;
    }

    private static bool IsSmooth(int length)
    {
        for (var prime = 2; prime <= LargestButterfly; prime++)
        {
            while (length % prime == 0)
            {
                length /= prime;
            }
        }

        return length == 1;
    }
}
