using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>The pass of a round trip that runs along the rows, a packet's width of them at a time.</summary>
internal sealed unsafe class RowPass(Basis rowBasis, Basis columnBasis)
{
    // A strip holds its rows where the row basis wants them, so neighbouring slots are rows from anywhere in the matrix.
    private readonly int[] _rowAtInputSlot = Invert(rowBasis.InputSlots);
    private readonly int[] _rowAtOutputSlot = Invert(rowBasis.OutputSlots);
    private readonly int[] _modes = [.. Enumerable.Range(0, columnBasis.InputSlots.Length)];

    private int Blocks => _rowAtInputSlot.Length / Packets.Width;

    private long BlockSize => 2L * Packets.Width * _modes.Length;

    public void Forward(int rows, int columns, RowAction source, Strips strips) => Cores.ForRuns(Blocks, BlockSize, (first, end) =>
    {
        using var scratch = new Scratch();
        var buffers = new Buffers(_modes.Length, columnBasis.WorkLength, scratch);
        for (var top = first * Packets.Width; top < end * Packets.Width; top += Packets.Width)
        {
            for (var lane = 0; lane < Packets.Width; lane++)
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
            (buffers.Modes + columnBasis.Length).Numbers(_modes.Length - columnBasis.Length).Clear();
            strips.Rows(top).FromPackets(buffers.Modes, _modes);
        }
    });

    /// <returns>The sums of each run of rows, in an order that does not depend on the threads.</returns>
    public TSums[] Inverse<TSums>(Strips strips, int rows, int columns, Func<TSums> start, RowAction<TSums> sink) =>
        Cores.MapRuns(Blocks, BlockSize, (first, end) =>
        {
            using var scratch = new Scratch();
            var (buffers, sums) = (new Buffers(_modes.Length, columnBasis.WorkLength, scratch), start());
            for (var top = first * Packets.Width; top < end * Packets.Width; top += Packets.Width)
            {
                strips.Rows(top).ToPackets(buffers.Modes, _modes);
                columnBasis.Inverse(buffers.Modes, buffers.Signal, buffers.Work);
                buffers.Rows.FromPackets(buffers.Signal, columnBasis.OutputSlots);
                for (var lane = 0; lane < Packets.Width; lane++)
                {
                    if (_rowAtOutputSlot[top + lane] is var row && row < rows)
                    {
                        sink(sums, row, buffers.Row(lane)[..columns]);
                    }
                }
            }

            return sums;
        });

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
            Signal = Packets.In(scratch, (2 * length) + Packets.Width + workLength);
        }

        public Packets Signal { get; }

        public Packets Modes => Signal + _length;

        public Packets Work => Modes + RowStride;

        public Tiles Rows => new(Modes.Start, RowStride, Packets.Width);

        private int RowStride => _length + Packets.Width;

        public Span<double> Row(int lane) => new(Modes.Start + (lane * RowStride), _length);
    }
}
