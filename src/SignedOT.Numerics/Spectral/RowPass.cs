using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>The pass of a two-dimensional transform that runs along the rows, a packet's width of them at a time.</summary>
internal sealed unsafe class RowPass(Basis rowBasis, Basis columnBasis)
{
    // A strip holds its rows where the row basis wants them, so neighbouring slots are rows from anywhere in the matrix.
    private readonly int[] _rowAtInputSlot = Invert(rowBasis.InputSlots);
    private readonly int[] _rowAtOutputSlot = Invert(rowBasis.OutputSlots);
    private readonly int[] _modes = [.. Enumerable.Range(0, columnBasis.InputSlots.Length)];

    public void Forward(int rows, int columns, RowAction source, Strips strips)
    {
        using var scratch = new Scratch();
        var buffers = new Buffers(_modes.Length, columnBasis.WorkLength, scratch);
        for (var top = 0; top < _rowAtInputSlot.Length; top += Packet.Width)
        {
            for (var lane = 0; lane < Packet.Width; lane++)
            {
                var row = _rowAtInputSlot[top + lane];
                if (row < rows)
                {
                    source(row, buffers.Row(lane)[..columns]);
                }

                buffers.Row(lane)[(row < rows ? columns : 0)..].Clear();
            }

            buffers.Rows.ToPackets(buffers.Signal, columnBasis.InputSlots);
            columnBasis.Forward(buffers.Signal, buffers.Modes, buffers.Work);
            new Span<Packet>(buffers.Modes, _modes.Length)[columnBasis.Length..].Clear();
            strips.Rows(top).FromPackets(buffers.Modes, _modes);
        }
    }

    public void Inverse(Strips strips, int rows, int columns, RowAction sink)
    {
        using var scratch = new Scratch();
        var buffers = new Buffers(_modes.Length, columnBasis.WorkLength, scratch);
        for (var top = 0; top < _rowAtOutputSlot.Length; top += Packet.Width)
        {
            strips.Rows(top).ToPackets(buffers.Modes, _modes);
            columnBasis.Inverse(buffers.Modes, buffers.Signal, buffers.Work);
            buffers.Rows.FromPackets(buffers.Signal, columnBasis.OutputSlots);
            for (var lane = 0; lane < Packet.Width; lane++)
            {
                if (_rowAtOutputSlot[top + lane] is var row && row < rows)
                {
                    sink(row, buffers.Row(lane)[..columns]);
                }
            }
        }
    }

    private static int[] Invert(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (var k = 0; k < permutation.Length; k++)
        {
            inverse[permutation[k]] = k;
        }

        return inverse;
    }

    /// <summary>The plain rows and the modes are never needed at once, so they share their memory, and less must stay in cache.</summary>
    private readonly struct Buffers
    {
        private readonly int _length;

        public Buffers(int length, int workLength, Scratch scratch)
        {
            _length = length;
            Signal = scratch.Pointer<Packet>((2 * length) + Packet.Width + workLength);
        }

        public Packet* Signal { get; }

        public Packet* Modes => Signal + _length;

        public Packet* Work => Modes + RowStride;

        public Tiles Rows => new((double*)Modes, RowStride, Packet.Width);

        private int RowStride => _length + Packet.Width;

        public Span<double> Row(int lane) => new((double*)Modes + (lane * RowStride), _length);
    }
}
