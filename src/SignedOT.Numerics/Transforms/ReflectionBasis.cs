using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// The reflection that swaps the first unit vector and the constant. It separates the mean from the rest in O(n), which is all that
/// a generator with one multiplier off the constant needs.
/// </summary>
internal sealed unsafe class ReflectionBasis(int length) : Basis(length)
{
    [MethodImpl(Kernel.Loop)]
    public override void Forward(Packet* signal, Packet* modes, Packet* work)
    {
        Packet sum = default;
        for (var i = 0; i < Length; i++)
        {
            sum += signal[i];
        }

        var root = Math.Sqrt(Length);
        modes[0] = Vector.Create(1 / root) * sum;
        var shift = Vector.Create(1 / (root - 1)) * (signal[0] - modes[0]);
        for (var i = 1; i < Length; i++)
        {
            modes[i] = signal[i] + shift;
        }
    }

    public override void Inverse(Packet* modes, Packet* signal, Packet* work) => Forward(modes, signal, work);
}
