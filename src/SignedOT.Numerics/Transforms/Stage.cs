using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>One pass of a Fourier transform: in each block, <see cref="Stride"/> butterflies on samples that far apart.</summary>
internal abstract unsafe class Stage(int radix, int stride)
{
    public int Radix { get; } = radix;

    public int Stride { get; } = stride;

    public virtual int WorkLength => 0;

    public abstract void Run(Packets samples, int blocks, Packets work);

    /// <param name="radix">From 2 to 8, or a prime.</param>
    /// <param name="stride">The distance between a butterfly's samples.</param>
    /// <param name="twiddles">radix − 1 factors for each butterfly of a block, or none where they are all 1.</param>
    /// <param name="transposed">Whether the factors come before the butterfly. Not for a large prime.</param>
    public static Stage Create(int radix, int stride, Complex[] twiddles, bool transposed) => radix switch
    {
        2 => Create<Radix2>(stride, twiddles, transposed),
        3 => Create<Radix3>(stride, twiddles, transposed),
        4 => Create<Radix4>(stride, twiddles, transposed),
        5 => Create<Radix5>(stride, twiddles, transposed),
        6 => Create<Radix6>(stride, twiddles, transposed),
        7 => Create<Radix7>(stride, twiddles, transposed),
        8 => Create<Radix8>(stride, twiddles, transposed),
        _ when Factorisation.IsSmooth(radix - 1) => new RaderStage(radix, stride, twiddles),
        _ => new PaddedRaderStage(radix, stride, twiddles),
    };

    private static Stage Create<TButterfly>(int stride, Complex[] twiddles, bool transposed) where TButterfly : struct, IButterfly =>
        twiddles.Length == 0 ? Create<TButterfly, Untwiddled>(stride, twiddles)
        : transposed ? Create<TButterfly, TwiddledBefore>(stride, twiddles)
        : Create<TButterfly, TwiddledAfter>(stride, twiddles);

    private static Stage Create<TButterfly, TTwiddle>(int stride, Complex[] twiddles)
        where TButterfly : struct, IButterfly
        where TTwiddle : struct, ITwiddle =>
        Lanes.AreWide
            ? new Small<Wide, TButterfly, TTwiddle>(stride, twiddles)
            : new Small<Portable, TButterfly, TTwiddle>(stride, twiddles);

    private sealed class Small<T, TButterfly, TTwiddle>(int stride, Complex[] twiddles) : Stage(TButterfly.Radix, stride)
        where T : unmanaged, ILanes<T>
        where TButterfly : struct, IButterfly
        where TTwiddle : struct, ITwiddle
    {
        [MethodImpl(Kernel.Loop)]
        public override void Run(Packets samples, int blocks, Packets work)
        {
            nint stride = Stride;
            var x = samples.As<T>();
            fixed (Complex* first = twiddles)
            {
                for (; blocks > 0; blocks--, x += (TButterfly.Radix - 1) * stride)
                {
                    var factors = first;
                    for (var end = x + stride; x < end; x++, factors += TButterfly.Radix - 1)
                    {
                        TButterfly.Run<T, TTwiddle>(x, stride, factors);
                    }
                }
            }
        }
    }
}
