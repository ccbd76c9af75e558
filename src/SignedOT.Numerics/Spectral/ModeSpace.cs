using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Generators;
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

    /// <summary>
    /// What G, the inverse of L, divides the constant mode by. Solvers keep that mode at zero, so any positive number is right,
    /// and the smallest other scale leaves the conditioning as it was.
    /// </summary>
    public double ConstantScale { get; }

    public void Forward(Matrix flows, Matrix spectrum)
    {
        using var scratch = new Scratch();
        var strips = Forward(flows.Rows, flows.Columns, flows.CopyRow, scratch);
        Exchange(strips, spectrum, toStrips: false);
    }

    public void Inverse(Matrix spectrum, Matrix flows)
    {
        using var scratch = new Scratch();
        var strips = new Strips(Rows, Columns, scratch);
        Exchange(strips, spectrum, toStrips: true);
        var modes = scratch.Pointer<Packet>(Rows + RowBasis.WorkLength);
        for (var strip = 0; strip < strips.Count; strip++)
        {
            new Span<Packet>(strips[strip], Rows).CopyTo(new Span<Packet>(modes, Rows));
            RowBasis.Inverse(modes, strips[strip], modes + Rows);
        }

        _rowPass.Inverse(strips, flows.Rows, flows.Columns, flows.SetRow);
    }

    /// <returns>The spectrum: lane l of packet ξ in strip s is mode (ξ, s·width + l). It lives in <paramref name="scratch"/>.</returns>
    public Strips Forward(int rows, int columns, RowAction source, Scratch scratch)
    {
        var strips = new Strips(Rows, Columns, scratch);
        _rowPass.Forward(rows, columns, source, strips);
        var modes = scratch.Pointer<Packet>(Rows + RowBasis.WorkLength);
        for (var strip = 0; strip < strips.Count; strip++)
        {
            RowBasis.Forward(strips[strip], modes, modes + Rows);
            new Span<Packet>(modes, Rows).CopyTo(new Span<Packet>(strips[strip], Rows));
        }

        return strips;
    }

    /// <summary>Applies G: transform, divide by the scales, transform back.</summary>
    public void Solve(int rows, int columns, RowAction source, RowAction sink) =>
        Divide(rows, columns, source, sink, RowScales, ColumnScales);

    /// <summary>Applies G off both axes, and removes the modes on them.</summary>
    public void SolveInterior(int rows, int columns, RowAction source, RowAction sink)
    {
        Divide(rows, columns, source, sink, WithoutConstant(RowScales), WithoutConstant(ColumnScales));

        static double[] WithoutConstant(double[] scales) => [double.PositiveInfinity, .. scales.AsSpan(1)];
    }

    // Each strip goes forward, is divided and comes back while it is in cache, so the whole takes three passes over memory.
    private void Divide(int rows, int columns, RowAction source, RowAction sink, double[] rowScales, double[] columnScales)
    {
        using var scratch = new Scratch();
        var strips = new Strips(Rows, Columns, scratch);
        var modes = scratch.Pointer<Packet>(Rows + RowBasis.WorkLength);
        var laneScales = scratch.Pointer<Packet>(strips.Count);
        new Span<double>(laneScales, strips.Count * Packet.Width).Fill(1);
        columnScales.CopyTo(new Span<double>(laneScales, Columns));

        _rowPass.Forward(rows, columns, source, strips);
        for (var strip = 0; strip < strips.Count; strip++)
        {
            RowBasis.Forward(strips[strip], modes, modes + Rows);
            var first = *(double*)modes;
            DivideStrip(modes, rowScales, laneScales + strip, strips[strip + 1]);
            if (strip == 0 && rowScales[0] + columnScales[0] == 0)
            {
                *(double*)modes = first / ConstantScale;
            }

            RowBasis.Inverse(modes, strips[strip], modes + Rows);
        }

        _rowPass.Inverse(strips, rows, columns, sink);
    }

    // Dividing leaves the memory bus idle, so the next strip is fetched meanwhile.
    [MethodImpl(Kernel.Loop)]
    private static void DivideStrip(Packet* modes, double[] rowScales, Packet* laneScales, Packet* next)
    {
        var lanes = *laneScales;
        foreach (var rowScale in rowScales)
        {
            var scale = Vector.Create(rowScale);
            *modes = new Packet(modes->Real / (scale + lanes.Real), modes->Imaginary / (scale + lanes.Imaginary));
            Packet.Prefetch(next++);
            modes++;
        }
    }

    // A few rows at a time, so that both sides are read and written in runs.
    [MethodImpl(Kernel.Loop)]
    private void Exchange(Strips strips, Matrix spectrum, bool toStrips)
    {
        const int RowsAtOnce = 16;
        ArgumentOutOfRangeException.ThrowIfNotEqual((spectrum.Rows, spectrum.Columns), (Rows, Columns), nameof(spectrum));
        var (rows, columns) = (Rows, Columns);
        fixed (double* cells = spectrum.Values)
        {
            for (var top = 0; top < rows; top += RowsAtOnce)
            {
                for (var strip = 0; strip < strips.Count; strip++)
                {
                    var lanes = Math.Min(Packet.Width, columns - (strip * Packet.Width));
                    for (var row = top; row < Math.Min(top + RowsAtOnce, rows); row++)
                    {
                        var plain = (Packet*)(cells + ((nint)row * columns)) + strip;
                        var to = toStrips ? strips[strip] + row : plain;
                        var from = toStrips ? plain : strips[strip] + row;
                        if (lanes == Packet.Width)
                        {
                            *to = *from;
                            continue;
                        }

                        new Span<double>(to, toStrips ? Packet.Width : lanes).Clear();
                        new Span<double>(from, lanes).CopyTo(new Span<double>(to, lanes));
                    }
                }
            }
        }
    }
}
