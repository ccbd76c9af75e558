using System.Runtime.CompilerServices;

namespace SignedOT.Numerics;

/// <summary>Sorting with no branch to mispredict, for the thousands of keys that are sorted again for every task or draw.</summary>
internal static class RadixSort
{
    private const int FewestKeys = 100;

    /// <summary>Ascending. NaN goes to one end or the other.</summary>
    [MethodImpl(Kernel.Loop)]
    public static double[] Sorted(ReadOnlySpan<double> values)
    {
        // With the sign bit flipped, and every bit of a negative number, doubles sort as their bits do.
        var keys = new ulong[values.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            var bits = BitConverter.DoubleToInt64Bits(values[k]);
            keys[k] = (ulong)(bits ^ ((bits >> 63) | long.MinValue));
        }

        Sort(keys);
        var sorted = new double[keys.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            sorted[k] = BitConverter.Int64BitsToDouble((long)keys[k] ^ ((~(long)keys[k] >> 63) | long.MinValue));
        }

        return sorted;
    }

    /// <param name="keys">Sorted in place.</param>
    /// <param name="lowerHalvesAscend">Whether the keys come in the order of their lower 32 bits, which halves the work.</param>
    [MethodImpl(Kernel.Loop)]
    public static void Sort(Span<ulong> keys, bool lowerHalvesAscend = false)
    {
        if (keys.Length < FewestKeys)
        {
            InsertionSort(keys);
            return;
        }

        // An even number of passes ends in the span that it began with.
        Span<ulong> other = new ulong[keys.Length];
        Span<int> starts = new int[257];
        for (var shift = lowerHalvesAscend ? 32 : 0; shift < 64; shift += 8)
        {
            starts.Clear();
            foreach (var key in keys)
            {
                starts[(byte)(key >> shift) + 1]++;
            }

            for (var digit = 1; digit < starts.Length; digit++)
            {
                starts[digit] += starts[digit - 1];
            }

            foreach (var key in keys)
            {
                other[starts[(byte)(key >> shift)]++] = key;
            }

            var sorted = other;
            other = keys;
            keys = sorted;
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void InsertionSort(Span<ulong> keys)
    {
        for (var next = 1; next < keys.Length; next++)
        {
            var (key, place) = (keys[next], next);
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
            }

            keys[place] = key;
        }
    }
}
