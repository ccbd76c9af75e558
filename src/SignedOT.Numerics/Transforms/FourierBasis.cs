using System.Numerics;
using System.Runtime.CompilerServices;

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

    [MethodImpl(Kernel.Loop)]
    public override void Forward(Packet* signal, Packet* modes, Packet* work)
    {
        _fft.Run(signal, work);
        foreach (ref readonly var pair in _pairs.AsSpan())
        {
            Packet here = signal[pair.Slot], opposite = signal[pair.OppositeSlot];
            Packet sum = here + opposite, difference = here - opposite;
            modes[pair.Mode] = (Vector.Create(pair.Weight.Real) * sum).PlusI(Vector.Create(pair.Weight.Imaginary) * difference);
            modes[pair.OppositeMode] =
                (Vector.Create(pair.OppositeWeight.Real) * sum).MinusI(Vector.Create(pair.OppositeWeight.Imaginary) * difference);
        }
    }

    /// <summary>The transpose of <see cref="Forward"/>. The Fourier matrix is symmetric, so the same transform serves.</summary>
    [MethodImpl(Kernel.Loop)]
    public override void Inverse(Packet* modes, Packet* signal, Packet* work)
    {
        foreach (ref readonly var pair in _pairs.AsSpan())
        {
            Packet here = modes[pair.Mode], opposite = modes[pair.OppositeMode];
            var even = (Vector.Create(pair.Weight.Real) * here).Plus(Vector.Create(pair.OppositeWeight.Real), opposite);
            var odd = (Vector.Create(pair.Weight.Imaginary) * here).Plus(-Vector.Create(pair.OppositeWeight.Imaginary), opposite);
            signal[pair.Mode] = even.PlusI(odd);
            signal[pair.OppositeMode] = even.MinusI(odd);
        }

        _fft.Run(signal, work);
    }

    private readonly record struct Pair(int Mode, int OppositeMode, int Slot, int OppositeSlot, Complex Weight, Complex OppositeWeight);
}
