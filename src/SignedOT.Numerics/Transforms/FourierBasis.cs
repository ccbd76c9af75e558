using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// The real bases that one complex transform Z gives: mode k is a(k)·Z(k) + conj(a(k))·Z(−k), for weights a that define the basis.
/// That is real for a real signal and linear, so it also holds for the two signals that share a complex one.
/// </summary>
internal sealed unsafe class FourierBasis : Basis
{
    private readonly Fft _fft;
    private readonly Pair[] _pairs;

    private FourierBasis(int[] group, Func<int, Complex> weight, Func<int, int> inputSlot) : base(Groups.Order(group))
    {
        _fft = new Fft(group);
        var pairs = new List<Pair>();
        for (var k = 0; k < Length; k++)
        {
            InputSlots[k] = inputSlot(k);
            OutputSlots[k] = _fft.Slots[InputSlots[k]];
            var opposite = Groups.Negate(group, k);
            if (k <= opposite)
            {
                pairs.Add(new Pair(k, opposite, _fft.Slots[k], _fft.Slots[opposite], weight(k), weight(opposite)));
            }
        }

        _pairs = [.. pairs];
    }

    public override int WorkLength => _fft.WorkLength;

    /// <summary>
    /// The real form of the Fourier basis, cos + sin, which diagonalises every symbol with m(ξ) = m(−ξ).
    /// On a power of Z₂ the sines vanish, and it is the Walsh–Hadamard basis.
    /// </summary>
    public static FourierBasis Hartley(int[] group)
    {
        var weight = new Complex(0.5, 0.5) / Math.Sqrt(Groups.Order(group));
        return new FourierBasis(group, _ => weight, sample => sample);
    }

    /// <summary>The DCT-II, by Makhoul's reordering: the even samples, then the odd ones backwards.</summary>
    public static FourierBasis Cosine(int length) => new(
        [length],
        k => Fft.Root(k, 4 * length) * (0.5 * Math.Sqrt((k == 0 ? 1.0 : 2.0) / length)),
        sample => sample % 2 == 0 ? sample / 2 : length - 1 - (sample / 2));

    public override void Forward(Packets signal, Packets modes, Packets work)
    {
        _fft.Run(signal, work);
        if (Lanes.AreWide)
        {
            ToModes<Wide>(signal, modes);
        }
        else
        {
            ToModes<Portable>(signal, modes);
        }
    }

    /// <summary>The transpose of <see cref="Forward"/>. The Fourier matrix is symmetric, so the same transform serves.</summary>
    public override void Inverse(Packets modes, Packets signal, Packets work)
    {
        if (Lanes.AreWide)
        {
            FromModes<Wide>(modes, signal);
        }
        else
        {
            FromModes<Portable>(modes, signal);
        }

        _fft.Run(signal, work);
    }

    [MethodImpl(Kernel.Loop)]
    private void ToModes<T>(Packets from, Packets to) where T : unmanaged, ILanes<T>
    {
        Packet<T>* signal = from.As<T>(), modes = to.As<T>();
        foreach (ref readonly var pair in _pairs.AsSpan())
        {
            Packet<T> here = signal[pair.Slot], opposite = signal[pair.OppositeSlot];
            Packet<T> sum = here + opposite, difference = here - opposite;
            modes[pair.Mode] = (T.Of(pair.Weight.Real) * sum).PlusI(T.Of(pair.Weight.Imaginary) * difference);
            modes[pair.OppositeMode] =
                (T.Of(pair.OppositeWeight.Real) * sum).MinusI(T.Of(pair.OppositeWeight.Imaginary) * difference);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void FromModes<T>(Packets from, Packets to) where T : unmanaged, ILanes<T>
    {
        Packet<T>* modes = from.As<T>(), signal = to.As<T>();
        foreach (ref readonly var pair in _pairs.AsSpan())
        {
            Packet<T> here = modes[pair.Mode], opposite = modes[pair.OppositeMode];
            var even = (T.Of(pair.Weight.Real) * here).Plus(T.Of(pair.OppositeWeight.Real), opposite);
            var odd = (T.Of(pair.Weight.Imaginary) * here).Plus(T.Of(-pair.OppositeWeight.Imaginary), opposite);
            signal[pair.Mode] = even.PlusI(odd);
            signal[pair.OppositeMode] = even.MinusI(odd);
        }
    }

    private readonly record struct Pair(int Mode, int OppositeMode, int Slot, int OppositeSlot, Complex Weight, Complex OppositeWeight);
}
