using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// The reflection that swaps the first unit vector and the constant. It separates the mean from the rest in O(n), which is all that
/// a generator with one multiplier off the constant needs.
/// </summary>
internal sealed unsafe class ReflectionBasis(int length) : Basis(length)
{
    public override void Forward(Packets signal, Packets modes, Packets work)
    {
        if (Lanes.AreWide)
        {
            Reflect<Wide>(signal, modes);
        }
        else
        {
            Reflect<Portable>(signal, modes);
        }
    }

    public override void Inverse(Packets modes, Packets signal, Packets work) => Forward(modes, signal, work);

    [MethodImpl(Kernel.Loop)]
    private void Reflect<T>(Packets from, Packets to) where T : unmanaged, ILanes<T>
    {
        Packet<T>* signal = from.As<T>(), modes = to.As<T>();
        Packet<T> sum = default;
        for (var i = 0; i < Length; i++)
        {
            sum += signal[i];
        }

        var root = Math.Sqrt(Length);
        modes[0] = T.Of(1 / root) * sum;
        var shift = T.Of(1 / (root - 1)) * (signal[0] - modes[0]);
        for (var i = 1; i < Length; i++)
        {
            modes[i] = signal[i] + shift;
        }
    }
}
