using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>What each mode is multiplied by on its way back to cells, as a function of its scale.</summary>
internal enum Gain
{
    One,

    /// <summary>G, the inverse of L.</summary>
    Reciprocal,

    /// <summary>G off both axes, and zero on them.</summary>
    InteriorReciprocal,

    /// <summary>L^½</summary>
    Root,
}

/// <summary>
/// A matrix's spectrum, read a block of modes at a time, so that it need never exist whole. Lane l of a block's packet η is the mode
/// (block · width + l, η), and lanes past the last row of modes are zero. Safe to share between threads.
/// </summary>
internal abstract unsafe class ModeBlocks(ModeSpace space)
{
    public ModeSpace Space { get; } = space;

    public int Count => Packets.RoundUp(Space.Rows) / Packets.Width;

    /// <summary>The cells in a block.</summary>
    public long BlockSize => (long)Packets.Width * Space.Columns;

    /// <summary>A line of packets, and a spare one after it for the padding of tiles to go to or come from.</summary>
    protected int LineLength => Packets.RoundUp(Space.Columns) + 1;

    /// <summary>The sheet whose blocks are the modes, where there is one.</summary>
    protected virtual Sheet? Kept => null;

    /// <summary>The spectrum by the cheapest route that the cells allow. It may live in <paramref name="scratch"/>.</summary>
    /// <param name="space">The basis.</param>
    /// <param name="cells">The matrix.</param>
    /// <param name="readOften">Whether to keep the modes, and not work them out anew for each reading.</param>
    /// <param name="scratch">Must outlive the spectrum.</param>
    public static ModeBlocks Of(ModeSpace space, Cells cells, bool readOften, Scratch scratch) =>
        cells.Formula is { } formula && ProductModes.Suit(space, formula)
            ? new ProductModes(space, formula)
            : new TransformedModes(space, cells, readOften, scratch);

    /// <summary>Room for <see cref="Read"/> to work in: two lines, and what the basis needs.</summary>
    public Packets Work(Scratch scratch) => Packets.In(scratch, (2 * LineLength) + Space.ColumnBasis.WorkLength);

    /// <returns>The block, which is either kept elsewhere and must not be changed, or at the start of <paramref name="work"/>.</returns>
    public abstract Packets Read(int block, Packets work);

    /// <summary>Writes a block's modes as plain rows, each padded to whole packets, one after another.</summary>
    public void ReadRows(int block, Packets work, Packets rows) =>
        new Tiles(rows.Start, Packets.RoundUp(Space.Columns), Packets.Width).FromPackets(Read(block, work), Space.ColumnModes);

    /// <summary>Transforms back. Only the chosen columns are finished, and they stand side by side in the sheet.</summary>
    /// <param name="gain">What to do to each mode first.</param>
    /// <param name="scales">Whose scales the gain follows: this space, or another with the same basis.</param>
    /// <param name="columns">The columns that are wanted.</param>
    /// <param name="scratch">Holds the sheet.</param>
    /// <param name="last">The modes will not be read again, so where they are kept, the cells may take their place.</param>
    public Sheet Inverse(Gain gain, ModeSpace scales, int[] columns, Scratch scratch, bool last = false)
    {
        var (sheet, basis) = ((last ? Kept : null) ?? new Sheet(Space.Rows, columns.Length, scratch), Space.ColumnBasis);
        var slots = Slots(columns, basis.OutputSlots);
        Cores.ForRuns(Count, 2 * BlockSize, (first, end) =>
        {
            using var own = new Scratch();
            Packets modes = Work(own), signal = modes + LineLength, rowScales = Packets.In(own, 1);
            for (var block = first; block < end; block++)
            {
                var read = Read(block, modes);
                var constant = read[0, 0];
                scales.RowScalesOf(block, rowScales);
                if (Lanes.AreWide)
                {
                    Amplify<Wide>(read, modes, rowScales, scales.ColumnScales, gain);
                }
                else
                {
                    Amplify<Portable>(read, modes, rowScales, scales.ColumnScales, gain);
                }

                if (gain == Gain.InteriorReciprocal)
                {
                    ClearAxes(block, modes);
                }
                else if (block == 0 && gain == Gain.Reciprocal)
                {
                    modes[0, 0] = constant / scales.ConstantScale;
                }

                basis.Inverse(modes, signal, signal + LineLength);
                (signal + (LineLength - 1)).Numbers(1).Clear();
                sheet.Tiles(block).FromPackets(signal, slots);
            }
        });
        sheet.TransformColumns(Space.RowBasis, columns.Length, forward: false);
        return sheet;
    }

    /// <summary>Each column's place in a line, padded to whole tiles with the line's spare packet.</summary>
    protected int[] Slots(int[] columns, int[] places)
    {
        var slots = new int[Packets.RoundUp(columns.Length)];
        for (var k = 0; k < slots.Length; k++)
        {
            slots[k] = k < columns.Length ? places[columns[k]] : LineLength - 1;
        }

        return slots;
    }

    private void ClearAxes(int block, Packets modes)
    {
        modes.Numbers(1).Clear();
        for (var eta = 0; block == 0 && eta < Space.Columns; eta++)
        {
            modes[eta, 0] = 0;
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void Amplify<T>(Packets source, Packets destination, Packets rowScales, double[] columnScales, Gain gain)
        where T : unmanaged, ILanes<T>
    {
        Packet<T>* from = source.As<T>(), to = destination.As<T>();
        var lanes = *rowScales.As<T>();
        for (var eta = 0; eta < columnScales.Length; eta++, from++, to++)
        {
            T real = from->Real, imaginary = from->Imaginary, scale = T.Of(columnScales[eta]);
            if (gain is Gain.Reciprocal or Gain.InteriorReciprocal)
            {
                real /= scale + lanes.Real;
                imaginary /= scale + lanes.Imaginary;
            }
            else if (gain == Gain.Root)
            {
                real *= T.Sqrt(scale + lanes.Real);
                imaginary *= T.Sqrt(scale + lanes.Imaginary);
            }

            *to = new Packet<T>(real, imaginary);
        }
    }
}
