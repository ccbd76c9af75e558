using System.Numerics;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// A real orthonormal basis whose first vector is constant. Its kernels transform <see cref="Packet.Width"/> signals at once.
/// They take and leave samples in an order of their own, which costs nothing because callers must copy the samples anyway.
/// </summary>
internal abstract unsafe class Basis
{
    protected Basis(int length)
    {
        Length = length;
        InputSlots = [.. Enumerable.Range(0, Packet.RoundUp(length))];
        OutputSlots = [.. InputSlots];
    }

    public int Length { get; }

    /// <summary>The packets of working space that the kernels need.</summary>
    public virtual int WorkLength => 0;

    /// <summary>Where the forward kernel wants each sample. Padded to whole packets with slots that stand for themselves.</summary>
    public int[] InputSlots { get; }

    /// <summary>Where the inverse kernel leaves each sample, padded likewise.</summary>
    public int[] OutputSlots { get; }

    /// <summary>Writes the modes in their natural order, and spoils the signal.</summary>
    public abstract void Forward(Packet* signal, Packet* modes, Packet* work);

    public abstract void Inverse(Packet* modes, Packet* signal, Packet* work);

    /// <summary>Transforms one signal, which is padded with zeros if it is short. The two spans may be the same.</summary>
    public void Forward(ReadOnlySpan<double> signal, Span<double> modes)
    {
        using var scratch = new Scratch();
        var input = Cleared(scratch);
        for (var i = 0; i < signal.Length; i++)
        {
            *(double*)(input + InputSlots[i]) = signal[i];
        }

        Forward(input, input + Length, input + (2 * Length));
        for (var k = 0; k < Length; k++)
        {
            modes[k] = *(double*)(input + Length + k);
        }
    }

    /// <summary>Rebuilds as much of one signal as fits. The two spans may be the same.</summary>
    public void Inverse(ReadOnlySpan<double> modes, Span<double> signal)
    {
        using var scratch = new Scratch();
        var input = Cleared(scratch);
        for (var k = 0; k < Length; k++)
        {
            *(double*)(input + k) = modes[k];
        }

        Inverse(input, input + Length, input + (2 * Length));
        for (var i = 0; i < signal.Length; i++)
        {
            signal[i] = *(double*)(input + Length + OutputSlots[i]);
        }
    }

    /// <summary>Applies U·diag(gains)·Uᵀ to one signal, in place.</summary>
    public void Filter(Span<double> signal, ReadOnlySpan<double> gains)
    {
        using var scratch = new Scratch();
        var modes = scratch.Span(Length);
        Forward(signal, modes);
        Vectors.Multiply(modes, gains);
        Inverse(modes, signal);
    }

    /// <summary>Writes the rows and columns of U·diag(gains)·Uᵀ that belong to the chosen samples.</summary>
    public void FilterMatrix(ReadOnlySpan<double> gains, ReadOnlySpan<int> samples, Matrix block)
    {
        using var scratch = new Scratch();
        var signal = Cleared(scratch);
        Packet* modes = signal + Length, work = modes + Length;
        for (var first = 0; first < samples.Length; first += Packet.Width)
        {
            var lanes = Math.Min(Packet.Width, samples.Length - first);
            new Span<Packet>(signal, Length).Clear();
            for (var lane = 0; lane < lanes; lane++)
            {
                ((double*)(signal + InputSlots[samples[first + lane]]))[lane] = 1;
            }

            Forward(signal, modes, work);
            for (var k = 0; k < Length; k++)
            {
                modes[k] = new Vector<double>(gains[k]) * modes[k];
            }

            Inverse(modes, signal, work);
            for (var lane = 0; lane < lanes; lane++)
            {
                var row = block.Row(first + lane);
                for (var k = 0; k < samples.Length; k++)
                {
                    row[k] = ((double*)(signal + OutputSlots[samples[k]]))[lane];
                }
            }
        }
    }

    private Packet* Cleared(Scratch scratch)
    {
        var packets = scratch.Pointer<Packet>((2 * Length) + WorkLength);
        new Span<Packet>(packets, Length).Clear();
        return packets;
    }
}
