using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>Cyclic convolution with a fixed kernel, by two forward transforms: the second one is the inverse, read backwards.</summary>
internal sealed unsafe class Convolution
{
    private readonly Fft _fft;
    private readonly Complex[] _spectrum;

    public Convolution(Complex[] kernel)
    {
        _fft = new Fft([kernel.Length]);
        using var scratch = new Scratch();
        var packets = scratch.Pointer<Packet>(Length + _fft.WorkLength);
        for (var k = 0; k < Length; k++)
        {
            packets[k] = new Packet(new Vector<double>(kernel[k].Real), new Vector<double>(kernel[k].Imaginary));
        }

        _fft.Run(packets, packets + Length);
        _spectrum = new Complex[Length];
        for (var k = 0; k < Length; k++)
        {
            var parts = (double*)(packets + _fft.Slots[k]);
            _spectrum[k] = new Complex(parts[0], parts[Packet.Width / 2]) / Length;
        }
    }

    public int Length => _fft.Length;

    public int WorkLength => (2 * Length) + _fft.WorkLength;

    /// <summary>Where <see cref="Run"/> leaves sample <paramref name="index"/> of the result.</summary>
    public int Slot(int index) => _fft.Slots[(Length - index) % Length];

    /// <param name="work">The signal, and room after it.</param>
    /// <param name="offset">Added to every sample of the result.</param>
    /// <param name="sum">The sum of the signal.</param>
    /// <returns>The result, within <paramref name="work"/>.</returns>
    [MethodImpl(Kernel.Loop)]
    public Packet* Run(Packet* work, Packet* offset, out Packet sum)
    {
        var (slots, spectrum) = (_fft.Slots, _spectrum);
        var result = work + slots.Length;
        _fft.Run(work, result + slots.Length);
        sum = work[0];
        for (var k = 0; k < slots.Length; k++)
        {
            result[k] = work[slots[k]].Times(in spectrum[k]);
        }

        result[0] += *offset;
        _fft.Run(result, result + slots.Length);
        return result;
    }
}
