using System.Numerics;

namespace SignedOT.Numerics.Transforms;

/// <summary>Splits a length into stages, and picks the length to pad a convolution to.</summary>
internal static class Factorisation
{
    private const int LargestButterfly = 8;

    /// <summary>The last stage has no twiddle factors, so the costliest radix goes there.</summary>
    public static List<int> Radices(int length)
    {
        var radices = new List<int>();
        var twos = int.TrailingZeroCount(length);
        length >>= twos;

        // A three costs a pass for little work, so it takes a two along where there is one.
        var sixes = 0;
        for (; twos > 0 && length % 3 == 0; twos--, length /= 3)
        {
            sixes++;
        }

        while (twos > 0)
        {
            // Fours until the rest divides into eights, so that there is a two only when it is the only one.
            var bits = twos == 1 ? 1 : twos % 3 == 0 ? 3 : 2;
            radices.Add(1 << bits);
            twos -= bits;
        }

        // After the twos, so that their strides are not powers of two, whose samples would compete for one cache set.
        for (; sixes > 0; sixes--)
        {
            radices.Add(6);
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

    /// <summary>The cheapest length, no shorter than the one given, that butterflies alone can transform.</summary>
    public static int PaddedLength(int shortest)
    {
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

    /// <summary>Whether butterflies alone can transform this length.</summary>
    public static bool IsSmooth(int length)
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

    // For one sample, in passes over the data.
    private static double Cost(int length)
    {
        var cost = 0.0;
        foreach (var radix in Radices(length))
        {
            cost += radix switch { 5 or 6 => 1.4, 7 => 2, 8 => 1.6, _ => 1 };
        }

        return cost;
    }
}
