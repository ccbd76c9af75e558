using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SignedOT.Numerics;

/// <summary>
/// Lends aligned, uninitialised buffers until it is disposed. Touching a fresh page costs more than transforming it,
/// so buffers go back to a pool that the process shares.
/// </summary>
internal sealed class Scratch : IDisposable
{
    private const int LargeBuffer = 1 << 20;
    private const int SmallBuffersKept = 64;

    private static readonly List<double[]> Idle = [];

    private readonly List<double[]> _lent = [];

    public Matrix Matrix(int rows, int columns)
    {
        var storage = Take(checked((rows * columns) + AlignedBuffers.Slack));
        _lent.Add(storage);
        return AlignedBuffers.Wrap(storage, rows, columns);
    }

    public Span<double> Span(int length) => Matrix(1, length).Values;

    /// <summary>The buffers are pinned, so the address holds until the scratch is disposed.</summary>
    public unsafe T* Pointer<T>(int count) where T : unmanaged =>
        (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span(checked((int)((long)count * sizeof(T) / sizeof(double))))));

    public void Dispose()
    {
        lock (Idle)
        {
            Idle.AddRange(_lent);
        }

        _lent.Clear();
    }

    private static double[] Take(int length)
    {
        // Sizes are rounded up by at most a sixteenth, so that a padded and an unpadded matrix can share a buffer.
        var step = Math.Max(512, 1 << Math.Max(0, int.Log2(length) - 4));
        var size = (length + step - 1) / step * step;
        lock (Idle)
        {
            for (var k = Idle.Count - 1; k >= 0; k--)
            {
                if (Idle[k] is var buffer && buffer.Length >= size && buffer.Length - size <= size / 4)
                {
                    Idle.RemoveAt(k);
                    return buffer;
                }
            }

            // Nothing fits, so the work has changed shape: let go of as much as is about to be allocated, oldest first.
            var kept = size > LargeBuffer ? 0 : SmallBuffersKept;
            for (long freed = 0; freed < size && Idle.Count > kept; Idle.RemoveAt(0))
            {
                freed += Idle[0].Length;
            }
        }

        return AlignedBuffers.Allocate(size);
    }
}
