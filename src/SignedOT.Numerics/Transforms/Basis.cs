using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// A real orthonormal basis whose first vector is constant. Its kernels transform <see cref="Packets.Width"/> signals at once.
/// They take and leave samples in an order of their own, which costs nothing because callers must copy the samples anyway.
/// </summary>
internal abstract class Basis
{
    protected Basis(int length)
    {
        Length = length;
        InputSlots = [.. Enumerable.Range(0, Packets.RoundUp(length))];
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
    public abstract void Forward(Packets signal, Packets modes, Packets work);

    public abstract void Inverse(Packets modes, Packets signal, Packets work);

    /// <summary>Transforms one signal, which is padded with zeros if it is short. The two spans may be the same.</summary>
    public void Forward(ReadOnlySpan<double> signal, Span<double> modes) => Modes(signal.ToArray())[0].CopyTo(modes);

    /// <summary>Rebuilds as much of one signal as fits. The two spans may be the same.</summary>
    public void Inverse(ReadOnlySpan<double> modes, Span<double> signal) =>
        Signals(modes[..Length].ToArray())[0].AsSpan(0, signal.Length).CopyTo(signal);

    /// <summary>The modes of several signals, padded with zeros if they are short. A few cost no more than one.</summary>
    public double[][] Modes(params ReadOnlySpan<double[]> signals) => Transform(signals, forward: true);

    /// <summary>The inverse of <see cref="Modes"/>.</summary>
    public double[][] Signals(params ReadOnlySpan<double[]> modes) => Transform(modes, forward: false);

    /// <summary>Applies U·diag(gains)·Uᵀ to one signal, in place.</summary>
    public void Filter(Span<double> signal, ReadOnlySpan<double> gains)
    {
        var modes = Modes(signal.ToArray())[0];
        Vectors.Multiply(modes, gains);
        Inverse(modes, signal);
    }

    /// <summary>Writes the rows and columns of U·diag(gains)·Uᵀ that belong to the chosen samples.</summary>
    public void FilterMatrix(double[] gains, int[] samples, Matrix block)
    {
        var (width, slots) = (Packets.Width, Array.ConvertAll(samples, sample => OutputSlots[sample]));
        Cores.ForRuns(Packets.RoundUp(samples.Length) / width, 4L * width * Length, (first, end) =>
        {
            using var scratch = new Scratch();
            var signal = Packets.In(scratch, (2 * Length) + WorkLength);
            Packets modes = signal + Length, work = modes + Length;
            for (var top = first * width; top < end * width; top += width)
            {
                var lanes = Math.Min(width, samples.Length - top);
                signal.Numbers(Length).Clear();
                for (var lane = 0; lane < lanes; lane++)
                {
                    signal[InputSlots[samples[top + lane]], lane] = 1;
                }

                Forward(signal, modes, work);
                Scale(modes, gains);
                Inverse(modes, signal, work);
                for (var lane = 0; lane < lanes; lane++)
                {
                    Gather(signal, lane, slots, block.Row(top + lane));
                }
            }
        });
    }

    [MethodImpl(Kernel.Loop)]
    private static void Scale(Packets modes, double[] gains)
    {
        for (var k = 0; k < gains.Length; k++)
        {
            foreach (ref var lanes in Vectors.Writable((modes + k).Numbers(1)))
            {
                lanes *= gains[k];
            }
        }
    }

    // No slots stands for the natural order.
    [MethodImpl(Kernel.Loop)]
    private static void Gather(Packets packets, int lane, int[]? slots, Span<double> values)
    {
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = packets[slots is null ? k : slots[k], lane];
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void Scatter(double[] values, Packets packets, int lane, int[]? slots)
    {
        for (var k = 0; k < values.Length; k++)
        {
            packets[slots is null ? k : slots[k], lane] = values[k];
        }
    }

    private double[][] Transform(ReadOnlySpan<double[]> inputs, bool forward)
    {
        using var scratch = new Scratch();
        var input = Packets.In(scratch, (2 * Length) + WorkLength);
        Packets output = input + Length, work = output + Length;
        var outputs = new double[inputs.Length][];
        for (var first = 0; first < inputs.Length; first += Lanes.Count)
        {
            // Only the real lanes: two signals that shared a complex one would share their rounding too, whatever their sizes.
            var lanes = Math.Min(Lanes.Count, inputs.Length - first);
            input.Numbers(Length).Clear();
            for (var lane = 0; lane < lanes; lane++)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThan(inputs[first + lane].Length, Length, nameof(inputs));
                Scatter(inputs[first + lane], input, lane, forward ? InputSlots : null);
            }

            if (forward)
            {
                Forward(input, output, work);
            }
            else
            {
                Inverse(input, output, work);
            }

            for (var lane = 0; lane < lanes; lane++)
            {
                Gather(output, lane, forward ? null : OutputSlots, outputs[first + lane] = GC.AllocateUninitializedArray<double>(Length));
            }
        }

        return outputs;
    }
}
