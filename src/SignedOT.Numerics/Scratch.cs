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
    private List<Scratch>? _nested;

    /// <summary>For what outlives a task: the buffers are not the pool's, and the scratch is not to be disposed.</summary>
    public bool Lasting { get; init; }

    public Matrix Matrix(int rows, int columns)
    {
        var length = checked((rows * columns) + AlignedBuffers.Slack);
        var storage = Lasting ? AlignedBuffers.Allocate(length) : Take(length);
        _lent.Add(storage);
        return AlignedBuffers.Wrap(storage, rows, columns);
    }

    public Span<double> Span(int length) => Matrix(1, length).Values;

    /// <summary>The buffers are pinned, so the address holds until the scratch is disposed.</summary>
    public unsafe T* Pointer<T>(int count) where T : unmanaged =>
        (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Span(checked((int)((long)count * sizeof(T) / sizeof(double))))));

    /// <summary>A scratch that may give its buffers back early, and be used again. It is disposed with this one at the latest.</summary>
    public Scratch Nested()
    {
        (_nested ??= []).Add(new Scratch());
        return _nested[^1];
    }

    public void Dispose()
    {
        _nested?.ForEach(nested => nested.Dispose());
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
            // Any large buffer will do for a large request, so that work on a matrix and on a part of it does not swap buffers for ever.
            var (large, best) = (size > LargeBuffer, -1);
            for (var k = Idle.Count - 1; k >= 0 && (large || best < 0); k--)
            {
                var spare = Idle[k].Length - size;
                if (spare >= 0 && (large || spare <= size / 4) && (best < 0 || Idle[k].Length < Idle[best].Length))
                {
                    best = k;
                }
            }

            if (best >= 0)
            {
                var buffer = Idle[best];
                Idle.RemoveAt(best);
                return buffer;
            }

            // Nothing fits, so the work has changed shape: let go of as much of its kind as is about to be allocated, oldest first.
            for (int k = 0, wanted = size; k < Idle.Count && wanted > 0 && (large || Idle.Count > SmallBuffersKept); k++)
            {
                if (Idle[k].Length > LargeBuffer == large)
                {
                    wanted -= Idle[k].Length;
                    Idle.RemoveAt(k--);
                }
            }
        }

        return AlignedBuffers.Allocate(size);
    }
}
