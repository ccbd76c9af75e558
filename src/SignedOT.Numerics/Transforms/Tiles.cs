using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// <see cref="Packets.Width"/> rows of numbers, cut into square tiles, and their transposition to and from packets:
/// lane r of a column's packet is that column's number in row r.
/// </summary>
/// <param name="start">The first row of the first tile.</param>
/// <param name="rowStride">From one row of a tile to the next.</param>
/// <param name="tileStride">From one tile to the next.</param>
internal readonly unsafe struct Tiles(double* start, nint rowStride, nint tileStride)
{
    private const int Block = 4;

    // Tiles that lie far apart defeat the processor's own prefetching.
    private const int TilesAhead = 3;

    /// <summary>Column j goes to packet <c>slots[j]</c>. The slots are a whole number of tiles.</summary>
    [MethodImpl(Kernel.Loop)]
    public void ToPackets(Packets packets, ReadOnlySpan<int> slots) => Exchange(packets, slots, toPackets: true);

    /// <summary>Column j comes from packet <c>slots[j]</c>.</summary>
    [MethodImpl(Kernel.Loop)]
    public void FromPackets(Packets packets, ReadOnlySpan<int> slots) => Exchange(packets, slots, toPackets: false);

    [MethodImpl(Kernel.Inline)]
    private void Exchange(Packets packets, ReadOnlySpan<int> slots, bool toPackets)
    {
        var (stride, step) = (rowStride, tileStride);
        fixed (int* first = slots)
        {
            var tile = start;
            for (int* slot = first, end = first + slots.Length; slot < end; tile += step)
            {
                for (var row = 0; row < Packets.Width && step > Packets.Width; row++)
                {
                    Packets.Prefetch(tile + (TilesAhead * step) + (row * stride));
                }

                for (var column = 0; column < Packets.Width; column += Block, slot += Block)
                {
                    double* a = (packets + slot[0]).Start, b = (packets + slot[1]).Start;
                    double* c = (packets + slot[2]).Start, d = (packets + slot[3]).Start;
                    var row = tile + column;
                    for (var lane = 0; lane < Packets.Width; lane += Block, row += Block * stride)
                    {
                        if (toPackets)
                        {
                            Transpose(row, row + stride, row + (2 * stride), row + (3 * stride), a + lane, b + lane, c + lane, d + lane);
                        }
                        else
                        {
                            Transpose(a + lane, b + lane, c + lane, d + lane, row, row + stride, row + (2 * stride), row + (3 * stride));
                        }
                    }
                }
            }
        }
    }

    // Portable vectors have no two-source shuffle, so this names an instruction set, with plain copies for the others.
    [MethodImpl(Kernel.Inline)]
    private static void Transpose(double* a, double* b, double* c, double* d, double* w, double* x, double* y, double* z)
    {
        if (Avx.IsSupported)
        {
            Vector256<double> leftEven = Halves(a, c), leftOdd = Halves(b, d);
            Vector256<double> rightEven = Halves(a + 2, c + 2), rightOdd = Halves(b + 2, d + 2);
            Avx.UnpackLow(leftEven, leftOdd).Store(w);
            Avx.UnpackHigh(leftEven, leftOdd).Store(x);
            Avx.UnpackLow(rightEven, rightOdd).Store(y);
            Avx.UnpackHigh(rightEven, rightOdd).Store(z);
            return;
        }

        (w[0], w[1], w[2], w[3]) = (a[0], b[0], c[0], d[0]);
        (x[0], x[1], x[2], x[3]) = (a[1], b[1], c[1], d[1]);
        (y[0], y[1], y[2], y[3]) = (a[2], b[2], c[2], d[2]);
        (z[0], z[1], z[2], z[3]) = (a[3], b[3], c[3], d[3]);
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector256<double> Halves(double* low, double* high) =>
        Avx.InsertVector128(Vector128.Load(low).ToVector256Unsafe(), Vector128.Load(high), 1);
}
