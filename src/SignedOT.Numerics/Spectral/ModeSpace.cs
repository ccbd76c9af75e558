using System.Runtime.CompilerServices;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// The joint generator L = Lx ⊗ I + I ⊗ Ly in its real orthonormal basis. Mode (ξ, η) has the scale <c>RowScales[ξ] + ColumnScales[η]</c>.
/// A matrix that is smaller than the space is padded with zeros on the way in, and cut on the way out. Safe to share between threads.
/// </summary>
internal sealed unsafe class ModeSpace
{
    private readonly RowPass _rowPass;

    public ModeSpace(Generator rowGenerator, Generator columnGenerator, int rows, int columns)
    {
        RowSide = rowGenerator.On(rows);
        ColumnSide = rowGenerator == columnGenerator && rows == columns ? RowSide : columnGenerator.On(columns);
        if (IsLocal != (ColumnSide.Structure == Structure.Local))
        {
            throw new ArgumentException("The local generator cannot be used on one side only.");
        }

        _rowPass = new RowPass(RowBasis, ColumnBasis);
        ColumnModes = [.. Enumerable.Range(0, Packets.RoundUp(Columns))];
        ConstantScale = IsLocal ? 1 : RowScales.Skip(1).Concat(ColumnScales.Skip(1)).DefaultIfEmpty(1).Min();
    }

    public Eigensystem RowSide { get; }

    public Eigensystem ColumnSide { get; }

    public Basis RowBasis => RowSide.Basis;

    public Basis ColumnBasis => ColumnSide.Basis;

    public double[] RowScales => RowSide.Scales;

    public double[] ColumnScales => ColumnSide.Scales;

    public int Rows => RowBasis.Length;

    public int Columns => ColumnBasis.Length;

    /// <summary>L is the identity, so even the constant mode has energy.</summary>
    public bool IsLocal => RowSide.Structure == Structure.Local;

    public bool IsComplete => (RowSide.Structure, ColumnSide.Structure) == (Structure.Complete, Structure.Complete);

    /// <summary>
    /// What G, the inverse of L, divides the constant mode by. Solvers keep that mode at zero, so any positive number is right,
    /// and the smallest other scale leaves the conditioning as it was.
    /// </summary>
    public double ConstantScale { get; }

    /// <summary>How a diagonal matrix transforms. Only a path or a ring that serves both sides has such a rule.</summary>
    public ProductRule? ProductRule => field ??= RowSide != ColumnSide ? null : RowSide.Structure switch
    {
        Structure.Path => ProductRule.Cosine(Rows),
        Structure.Ring => ProductRule.Hartley(Rows),
        _ => null,
    };

    /// <summary>0, 1, 2 and so on, to the end of the last packet of columns.</summary>
    public int[] ColumnModes { get; }

    /// <summary>Writes the scales of one block of <see cref="ModeBlocks"/> into a packet. Lanes past the end repeat the last.</summary>
    public void RowScalesOf(int block, Packets packet)
    {
        for (var lane = 0; lane < Packets.Width; lane++)
        {
            var xi = (block * Packets.Width) + lane;
            packet[0, lane] = xi < Rows ? RowScales[xi] : Rows > 1 ? RowScales[^1] : 1;
        }
    }

    public void Forward(Matrix flows, Matrix spectrum)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((spectrum.Rows, spectrum.Columns), (Rows, Columns), nameof(spectrum));
        using var scratch = new Scratch();
        var modes = new TransformedModes(this, new StoredCells(flows), keep: false, scratch);
        Packets work = modes.Work(scratch), rows = Packets.In(scratch, ColumnModes.Length);
        for (var xi = 0; xi < Rows; xi++)
        {
            var (block, lane) = Math.DivRem(xi, Packets.Width);
            if (lane == 0)
            {
                modes.ReadRows(block, work, rows);
            }

            spectrum.SetRow(xi, rows.Numbers(ColumnModes.Length).Slice(lane * ColumnModes.Length, Columns));
        }
    }

    public void Inverse(Matrix spectrum, Matrix flows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((spectrum.Rows, spectrum.Columns), (Rows, Columns), nameof(spectrum));
        using var scratch = new Scratch();
        var sheet = new PlainModes(this, spectrum).Inverse(Gain.One, this, ColumnModes[..flows.Columns], scratch);
        for (var i = 0; i < flows.Rows; i++)
        {
            flows.SetRow(i, sheet.Row(i)[..flows.Columns]);
        }
    }

    /// <summary>Applies G: transform, divide by the scales, transform back.</summary>
    public void Solve(int rows, int columns, RowAction source, RowAction sink) =>
        Solve(rows, columns, source, () => sink, static (take, row, values) => take(row, values));

    /// <inheritdoc cref="Solve(int, int, RowAction, RowAction)"/>
    /// <returns>The sums of each run of rows, in an order that does not depend on the threads.</returns>
    public TSums[] Solve<TSums>(int rows, int columns, RowAction source, Func<TSums> start, RowAction<TSums> sink)
    {
        using var scratch = new Scratch();
        var strips = new Strips(Rows, Columns, scratch);
        var laneScales = Packets.In(scratch, strips.Count);
        laneScales.Numbers(strips.Count).Fill(1);
        ColumnScales.CopyTo(laneScales.Numbers(strips.Count));

        // Each strip goes forward, is divided and comes back while it is in cache, so the whole takes three passes over memory.
        _rowPass.Forward(rows, columns, source, strips);
        Cores.ForRuns(strips.Count, 4L * Packets.Width * Rows, (first, end) =>
        {
            using var own = new Scratch();
            var modes = Packets.In(own, Rows + RowBasis.WorkLength);
            for (var strip = first; strip < end; strip++)
            {
                RowBasis.Forward(strips[strip], modes, modes + Rows);
                var constant = modes[0, 0];
                if (Lanes.AreWide)
                {
                    DivideStrip<Wide>(modes, RowScales, laneScales + strip, strips[strip + 1]);
                }
                else
                {
                    DivideStrip<Portable>(modes, RowScales, laneScales + strip, strips[strip + 1]);
                }

                if (strip == 0)
                {
                    modes[0, 0] = constant / ConstantScale;
                }

                RowBasis.Inverse(modes, strips[strip], modes + Rows);
            }
        });
        return _rowPass.Inverse(strips, rows, columns, start, sink);
    }

    // Dividing leaves the memory bus idle, so the next strip is fetched meanwhile.
    [MethodImpl(Kernel.Loop)]
    private static void DivideStrip<T>(Packets strip, double[] rowScales, Packets laneScales, Packets nextStrip)
        where T : unmanaged, ILanes<T>
    {
        Packet<T>* modes = strip.As<T>(), next = nextStrip.As<T>();
        var lanes = *laneScales.As<T>();
        foreach (var rowScale in rowScales)
        {
            var scale = T.Of(rowScale);
            *modes = new Packet<T>(modes->Real / (scale + lanes.Real), modes->Imaginary / (scale + lanes.Imaginary));
            Packets.Prefetch(next++);
            modes++;
        }
    }

    /// <summary>A spectrum that is an ordinary matrix.</summary>
    private sealed class PlainModes(ModeSpace space, Matrix spectrum) : ModeBlocks(space)
    {
        public override Packets Read(int block, Packets work)
        {
            var (rows, length) = (work + LineLength, Space.ColumnModes.Length);
            rows.Numbers(length).Clear();
            for (var lane = 0; lane < Math.Min(Packets.Width, spectrum.Rows - (block * Packets.Width)); lane++)
            {
                spectrum.CopyRow((block * Packets.Width) + lane, rows.Numbers(length)[(lane * length)..]);
            }

            new Tiles(rows.Start, length, Packets.Width).ToPackets(work, Space.ColumnModes);
            return work;
        }
    }
}
