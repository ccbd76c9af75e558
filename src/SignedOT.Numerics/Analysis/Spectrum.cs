using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Analysis;

/// <summary>A matrix in the basis of the analysis. It lasts as long as the <see cref="Scratch"/> that it was made in.</summary>
internal sealed unsafe class Spectrum
{
    private readonly Strips _strips;

    private Spectrum(BandLayout layout, Strips strips)
    {
        Layout = layout;
        _strips = strips;
    }

    public BandLayout Layout { get; }

    public ModeSpace Space => Layout.Space;

    public double LargestScale => Space.RowScales.Max() + Space.ColumnScales.Max();

    public static Spectrum Of(BandLayout layout, Matrix flows, Scratch scratch) =>
        Of(layout, flows.Rows, flows.Columns, flows.CopyRow, scratch);

    public static Spectrum Of(BandLayout layout, int rows, int columns, RowAction source, Scratch scratch) =>
        new(layout, layout.Space.Forward(rows, columns, source, scratch));

    /// <summary>The spectrum of a sum of outer products, which needs no two-dimensional transform.</summary>
    public static Spectrum Of(BandLayout layout, ReadOnlySpan<(double[] Rows, double[] Columns)> products, Scratch scratch)
    {
        var spectrum = new Spectrum(layout, new Strips(layout.Space.Rows, layout.Space.Columns, scratch));
        spectrum.Add(products, fromZero: true);
        return spectrum;
    }

    /// <summary>Adds outer products to the matrix that this is the spectrum of.</summary>
    public void Add(ReadOnlySpan<(double[] Rows, double[] Columns)> products) => Add(products, fromZero: false);

    /// <summary>Each band's power and energy.</summary>
    public BandSums Bands() => BandSums.Of(Layout, _strips, _strips);

    /// <summary>Each band's part of Σ x·y over the cells of the two matrices.</summary>
    public double[] Overlap(Spectrum other) => BandSums.Of(Layout, _strips, other._strips).Power;

    /// <summary>Each member's row and column of (L^½ F)², as a share of all members'. Null where F has no energy.</summary>
    public double[]? EnergyShares(Roster roster)
    {
        // A constant matrix leaves only the transform's rounding on the other modes.
        var bands = Bands();
        if (bands.Energy.Sum() <= 1e-26 * bands.Power.Sum() * LargestScale)
        {
            return null;
        }

        // Each strip is weighted and transformed while it is in cache, and each row of L^½ F is summed without being stored.
        using var scratch = new Scratch();
        var halfway = new Strips(Space.Rows, Space.Columns, scratch);
        var modes = scratch.Pointer<Packet>(Space.Rows + Space.RowBasis.WorkLength);
        double[] columnScales = [.. Space.ColumnScales, .. new double[Packet.Width]];
        for (var strip = 0; strip < _strips.Count; strip++)
        {
            WeightByRootScale(_strips[strip], Space.RowScales, Lanes(columnScales, strip), modes);
            Space.RowBasis.Inverse(modes, halfway[strip], modes + Space.Rows);
        }

        var sums = new FlowSums(Space.Rows, Space.Columns);
        new RowPass(Space.RowBasis, Space.ColumnBasis).Inverse(halfway, Space.Rows, Space.Columns, sums.AddRow);
        return sums.SquareShares(roster);
    }

    /// <summary>Copies the modes (ξ, η) for every η.</summary>
    [MethodImpl(Kernel.Loop)]
    public void CopyRow(int xi, Span<double> modes)
    {
        var whole = Space.Columns / Packet.Width;
        fixed (double* destination = modes[..Space.Columns])
        {
            for (var strip = 0; strip < whole; strip++)
            {
                Unsafe.WriteUnaligned((Packet*)destination + strip, _strips[strip][xi]);
            }
        }

        if (whole < _strips.Count)
        {
            new Span<double>(_strips[whole] + xi, Space.Columns % Packet.Width).CopyTo(modes[(whole * Packet.Width)..]);
        }
    }

    private void Add(ReadOnlySpan<(double[] Rows, double[] Columns)> products, bool fromZero)
    {
        var transformed = new (double[] Rows, double[] Columns)[products.Length];
        for (var k = 0; k < products.Length; k++)
        {
            transformed[k] = (new double[Space.Rows], new double[Packet.RoundUp(Space.Columns)]);
            Space.RowBasis.Forward(products[k].Rows, transformed[k].Rows);
            Space.ColumnBasis.Forward(products[k].Columns, transformed[k].Columns);
        }

        for (var strip = 0; strip < _strips.Count; strip++)
        {
            if (fromZero)
            {
                new Span<Packet>(_strips[strip], Space.Rows).Clear();
            }

            foreach (var (rows, columns) in transformed)
            {
                AddToStrip(_strips[strip], rows, Lanes(columns, strip));
            }
        }
    }

    private static ReadOnlySpan<Vector<double>> Lanes(double[] columns, int strip) =>
        Vectors.Whole(columns.AsSpan(strip * Packet.Width, Packet.Width));

    [MethodImpl(Kernel.Loop)]
    private static void WeightByRootScale(Packet* modes, double[] rowScales, ReadOnlySpan<Vector<double>> columnScales, Packet* weighted)
    {
        for (var xi = 0; xi < rowScales.Length; xi++)
        {
            var scale = new Vector<double>(rowScales[xi]);
            weighted[xi] = new Packet(
                modes[xi].Real * Vector.SquareRoot(scale + columnScales[0]),
                modes[xi].Imaginary * Vector.SquareRoot(scale + columnScales[1]));
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static void AddToStrip(Packet* modes, double[] rows, ReadOnlySpan<Vector<double>> columns)
    {
        var lanes = new Packet(columns[0], columns[1]);
        for (var xi = 0; xi < rows.Length; xi++)
        {
            modes[xi] = modes[xi].Plus(new(rows[xi]), lanes);
        }
    }
}
