using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>One pass of a Fourier transform: in each block, <see cref="Stride"/> butterflies on samples that far apart.</summary>
internal abstract unsafe class Stage(int radix, int stride)
{
    public int Radix { get; } = radix;

    public int Stride { get; } = stride;

    public virtual int WorkLength => 0;

    public abstract void Run(Packet* x, int blocks, Packet* work);

    /// <param name="radix">2, 4, 8 or an odd prime.</param>
    /// <param name="stride">The distance between a butterfly's samples.</param>
    /// <param name="twiddles">radix − 1 factors for each butterfly of a block, or none where they are all 1.</param>
    public static Stage Create(int radix, int stride, Complex[] twiddles) => radix switch
    {
        2 => Create<Radix2>(stride, twiddles),
        3 => Create<Radix3>(stride, twiddles),
        4 => Create<Radix4>(stride, twiddles),
        5 => Create<Radix5>(stride, twiddles),
        7 => Create<Radix7>(stride, twiddles),
        8 => Create<Radix8>(stride, twiddles),
        _ => Factorisation.PrefersRader(radix) ? new RaderStage(radix, stride, twiddles) : new BluesteinStage(radix, stride, twiddles),
    };

    private static Stage Create<TButterfly>(int stride, Complex[] twiddles) where TButterfly : struct, IButterfly => twiddles.Length == 0
        ? new Small<TButterfly, Untwiddled>(stride, twiddles)
        : new Small<TButterfly, Twiddled>(stride, twiddles);

    private sealed class Small<TButterfly, TTwiddle>(int stride, Complex[] twiddles) : Stage(TButterfly.Radix, stride)
        where TButterfly : struct, IButterfly
        where TTwiddle : struct, ITwiddle
    {
        [MethodImpl(Kernel.Loop)]
        public override void Run(Packet* x, int blocks, Packet* work)
        {
            nint stride = Stride;
            fixed (Complex* first = twiddles)
            {
                for (; blocks > 0; blocks--, x += (TButterfly.Radix - 1) * stride)
                {
                    var factors = first;
                    for (var end = x + stride; x < end; x++, factors += TButterfly.Radix - 1)
                    {
                        TButterfly.Run<TTwiddle>(x, stride, factors);
                    }
                }
            }
        }
    }
}
