using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// A matrix in scratch memory, row by row and padded to whole packets both ways. A packet's width of neighbouring columns is a run of
/// packets as it lies, so transforming down the columns needs no transposing.
/// </summary>
internal sealed unsafe class Sheet
{
    // Rows lie too far apart for the processor's own prefetching.
    private const int RowsAhead = 12;

    private readonly Matrix _cells;
    private readonly Packets _start;
    private readonly int _packetsInRow;

    public Sheet(int rows, int columns, Scratch scratch)
    {
        // An odd number of packets keeps a column's cells from all falling into the same cache sets.
        _packetsInRow = (Packets.RoundUp(columns) / Packets.Width) | 1;
        _cells = scratch.Matrix(Packets.RoundUp(rows), _packetsInRow * Packets.Width);
        _start = new Packets((double*)Unsafe.AsPointer(ref _cells[0, 0]));
    }

    /// <summary>A whole row, with its padding.</summary>
    public Span<double> Row(int row) => _cells.Row(row);

    /// <summary>The memory of a packet's width of rows, which has room for a packet for each column.</summary>
    public Packets Block(int block) => _start + ((nint)block * Packets.Width * _packetsInRow);

    public Tiles Tiles(int block) => new(Block(block).Start, _packetsInRow * Packets.Width, Packets.Width);

    /// <summary>Transforms the first <paramref name="columns"/> columns in place. The rest of their last packet must be zero.</summary>
    public void TransformColumns(Basis basis, int columns, bool forward)
    {
        var length = basis.Length;
        Cores.ForRuns(Packets.RoundUp(columns) / Packets.Width, 2L * Packets.Width * length, (first, end) =>
        {
            using var scratch = new Scratch();
            var input = Packets.In(scratch, (2 * length) + basis.WorkLength);
            Packets output = input + length, work = output + length;
            for (var strip = first; strip < end; strip++)
            {
                Move(strip, input, forward ? basis.InputSlots : null, length, toSheet: false);
                if (forward)
                {
                    basis.Forward(input, output, work);
                }
                else
                {
                    basis.Inverse(input, output, work);
                }

                Move(strip, output, forward ? null : basis.OutputSlots, length, toSheet: true);
            }
        });
    }

    // No slots stands for the natural order.
    private void Move(int strip, Packets packets, int[]? slots, int length, bool toSheet)
    {
        if (Lanes.AreWide)
        {
            Move<Wide>(strip, packets, slots, length, toSheet);
        }
        else
        {
            Move<Portable>(strip, packets, slots, length, toSheet);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private void Move<T>(int strip, Packets packets, int[]? slots, int length, bool toSheet) where T : unmanaged, ILanes<T>
    {
        nint stride = _packetsInRow;
        var cell = (_start + strip).As<T>();
        for (var row = 0; row < length; row++, cell += stride)
        {
            Packets.Prefetch(cell + (RowsAhead * stride));
            var packet = packets.As<T>() + (slots is null ? row : slots[row]);
            Packet<T>* from = toSheet ? packet : cell, to = toSheet ? cell : packet;
            *to = new Packet<T>(from->Real, from->Imaginary);
        }
    }
}
