using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// The spectrum of any matrix. Its columns are transformed first, because the empty ones then cost nothing, and a block's rows only when
/// the block is read.
/// </summary>
internal sealed class TransformedModes : ModeBlocks
{
    private readonly Sheet _sheet;
    private readonly int[] _slots;
    private readonly int _occupied;

    public TransformedModes(ModeSpace space, Cells cells, bool keep, Scratch scratch) : base(space)
    {
        (_occupied, _slots) = (cells.Occupied.Length, Slots(cells.Occupied, space.ColumnBasis.InputSlots));
        _sheet = new Sheet(space.Rows, keep ? space.Columns : _occupied, scratch);
        Cores.ForRuns(Packets.RoundUp(space.Rows), _occupied, (first, end) =>
        {
            for (var i = first; i < end; i++)
            {
                var row = _sheet.Row(i)[.._slots.Length];
                if (i < cells.Rows)
                {
                    cells.CopyOccupied(i, row[.._occupied]);
                }

                row[(i < cells.Rows ? _occupied : 0)..].Clear();
            }
        });
        _sheet.TransformColumns(space.RowBasis, _occupied, forward: true);
        if (keep)
        {
            Cores.ForRuns(Count, 2 * BlockSize, (first, end) =>
            {
                using var own = new Scratch();
                var work = Work(own);
                for (var block = first; block < end; block++)
                {
                    TransformRows(block, work, _sheet.Block(block));
                }
            });
            IsKept = true;
        }
    }

    public bool IsKept { get; }

    protected override Sheet? Kept => IsKept ? _sheet : null;

    public override Packets Read(int block, Packets work) => IsKept ? _sheet.Block(block) : TransformRows(block, work, work);

    /// <summary>The power of the mode (ξ, 0), and of all the modes (ξ, η), without a transform. Only if they are not kept.</summary>
    public (double OnAxis, double Whole) PowerOfRow(int xi)
    {
        var row = _sheet.Row(xi)[.._occupied];
        var sum = Vectors.Sum(row);
        return (sum * sum / Space.Columns, Vectors.Dot(row, row));
    }

    private Packets TransformRows(int block, Packets work, Packets modes)
    {
        var signal = work + LineLength;
        if (_occupied < Space.Columns)
        {
            signal.Numbers(Space.Columns).Clear();
        }

        _sheet.Tiles(block).ToPackets(signal, _slots);
        Space.ColumnBasis.Forward(signal, modes, signal + LineLength);
        return modes;
    }
}
