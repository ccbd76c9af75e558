using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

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
    private readonly Stage[] _transposed;

    /// <param name="group">The orders of the cyclic factors.</param>
    /// <param name="convolves">Whether <see cref="Convolve"/> is wanted, which takes a length with no large prime.</param>
    public Fft(ReadOnlySpan<int> group, bool convolves = false)
    {
        Length = Groups.Order(group);
        List<Stage> stages = [], transposed = [];
        Slots = new int[Length];
        var inner = Length;
        foreach (var order in group)
        {
            inner /= order;
            var remaining = order;
            foreach (var radix in Factorisation.Radices(order))
            {
                var twiddles = Twiddles(radix, remaining, inner);
                var stage = Stage.Create(radix, remaining / radix * inner, twiddles, transposed: false);
                var digitWeight = order / remaining * inner;
                for (var frequency = 0; frequency < Length; frequency++)
                {
                    Slots[frequency] += frequency / digitWeight % radix * stage.Stride;
                }

                stages.Add(stage);
                if (convolves)
                {
                    transposed.Add(Stage.Create(radix, stage.Stride, twiddles, transposed: true));
                }

                WorkLength = Math.Max(WorkLength, stage.WorkLength);
                remaining /= radix;
            }
        }

        (_stages, _transposed) = ([.. stages], [.. transposed]);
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

    public void Run(Packets x, Packets work) => Run(0, x, Length, work, null);

    /// <summary>What <see cref="Convolve"/> multiplies by: the kernel's transform, scrambled, over the length.</summary>
    public Complex[] Gains(ReadOnlySpan<Complex> kernel)
    {
        using var scratch = new Scratch();
        var x = Packets.In(scratch, Length);
        x.Numbers(Length).Clear();
        for (var k = 0; k < Length; k++)
        {
            (x[k, 0], x[k, Lanes.Count]) = (kernel[k].Real / Length, kernel[k].Imaginary / Length);
        }

        Run(x, default);
        var gains = new Complex[Length];
        for (var k = 0; k < Length; k++)
        {
            gains[k] = new Complex(x[k, 0], x[k, Lanes.Count]);
        }

        return gains;
    }

    /// <summary>
    /// Cyclic convolution in place, which leaves sample m at −m. The way back is the transpose of the way there, so it takes the
    /// frequencies scrambled as they are, and each block returns while it is still in cache.
    /// </summary>
    public void Convolve(Packets x, Complex[] gains)
    {
        fixed (Complex* first = gains)
        {
            Run(0, x, Length, default, first);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void Multiply<T>(Packets samples, int length, Complex* gains) where T : unmanaged, ILanes<T>
    {
        var x = samples.As<T>();
        for (var end = x + length; x < end; x++, gains++)
        {
            *x = x->Times(in *gains);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Run(int first, Packets x, int length, Packets work, Complex* gains)
    {
        var stages = _stages;
        if (length * Packets.Width * sizeof(double) > CachedBytes)
        {
            var (stage, stride) = (stages[first], stages[first].Stride);
            stage.Run(x, 1, work);
            for (var part = 0; part < stage.Radix && stride > 1; part++)
            {
                Run(first + 1, x + (part * stride), stride, work, gains == null ? null : gains + (part * stride));
            }

            if (gains != null)
            {
                _transposed[first].Run(x, 1, work);
            }

            return;
        }

        var blocks = 1;
        for (var next = first; next < stages.Length; blocks *= stages[next++].Radix)
        {
            stages[next].Run(x, blocks, work);
        }

        if (gains == null)
        {
            return;
        }

        if (Lanes.AreWide)
        {
            Multiply<Wide>(x, length, gains);
        }
        else
        {
            Multiply<Portable>(x, length, gains);
        }

        for (var next = stages.Length - 1; next >= first; next--)
        {
            _transposed[next].Run(x, blocks /= stages[next].Radix, work);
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
