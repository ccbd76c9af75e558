using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// The complex Fourier transform on a product of cyclic groups, in place, by decimation in frequency. It leaves its output scrambled:
/// callers have a pass of their own to make afterwards, and read through <see cref="Slots"/> as they make it.
/// </summary>
internal sealed unsafe class Fft
{
    // A block this small stays in the first-level cache through all of its remaining stages.
    private const int CachedBytes = 24 << 10;

    private readonly Stage[] _stages;

    public Fft(ReadOnlySpan<int> group)
    {
        Length = Groups.Order(group);
        var stages = new List<Stage>();
        Slots = new int[Length];
        var inner = Length;
        foreach (var order in group)
        {
            inner /= order;
            var remaining = order;
            foreach (var radix in Factorisation.Radices(order))
            {
                var stage = Stage.Create(radix, remaining / radix * inner, Twiddles(radix, remaining, inner));
                var digitWeight = order / remaining * inner;
                for (var frequency = 0; frequency < Length; frequency++)
                {
                    Slots[frequency] += frequency / digitWeight % radix * stage.Stride;
                }

                stages.Add(stage);
                WorkLength = Math.Max(WorkLength, stage.WorkLength);
                remaining /= radix;
            }
        }

        _stages = [.. stages];
    }

    public int Length { get; }

    public int WorkLength { get; }

    /// <summary>Where each frequency is left.</summary>
    public int[] Slots { get; }

    /// <summary>exp(−2πi·numerator/denominator). Reducing in integers first keeps it accurate to the last place.</summary>
    public static Complex Root(long numerator, int denominator)
    {
        var (sine, cosine) = double.SinCosPi(2.0 * (numerator % denominator) / denominator);
        return new Complex(cosine, -sine);
    }

    [MethodImpl(Kernel.Inline)]
    public void Run(Packet* x, Packet* work) => Run(0, x, Length, work);

    [MethodImpl(Kernel.Loop)]
    private void Run(int first, Packet* x, int length, Packet* work)
    {
        var stages = _stages;
        if (length * sizeof(Packet) > CachedBytes)
        {
            var stage = stages[first];
            stage.Run(x, 1, work);
            for (var part = 0; part < stage.Radix && stage.Stride > 1; part++)
            {
                Run(first + 1, x + (part * stage.Stride), stage.Stride, work);
            }

            return;
        }

        for (int next = first, blocks = 1; next < stages.Length; blocks *= stages[next++].Radix)
        {
            stages[next].Run(x, blocks, work);
        }
    }

    private static Complex[] Twiddles(int radix, int length, int inner)
    {
        if (length == radix)
        {
            return [];
        }

        var twiddles = new Complex[length / radix * inner * (radix - 1)];
        for (var k = 0; k < twiddles.Length; k++)
        {
            var (butterfly, output) = Math.DivRem(k, radix - 1);
            twiddles[k] = Root((long)(butterfly / inner) * (output + 1), length);
        }

        return twiddles;
    }
}
