using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Analysis;

/// <summary>A matrix in the basis of the analysis. It lasts as long as the <see cref="Scratch"/> that it was made in.</summary>
internal sealed class Spectrum(BandLayout layout, ModeBlocks modes)
{
    private BandSums? _bands;

    public BandLayout Layout { get; } = layout;

    public ModeBlocks Modes { get; } = modes;

    public ModeSpace Space => Layout.Space;

    public double LargestScale => Space.RowScales.Max() + Space.ColumnScales.Max();

    public static Spectrum Of(BandLayout layout, Matrix flows, Scratch scratch) => Of(layout, new StoredCells(flows), scratch);

    public static Spectrum Of(BandLayout layout, int rows, int columns, RowAction source, Scratch scratch) =>
        Of(layout, new NarrowCells(rows, columns, layout.Space.ColumnModes[..columns], source), scratch);

    public static Spectrum Of(BandLayout layout, Cells flows, Scratch scratch, bool readOften = true) =>
        new(layout, ModeBlocks.Of(layout.Space, flows, readOften, scratch));

    /// <summary>The spectrum of a sum of outer products, which needs no two-dimensional transform.</summary>
    public static Spectrum Of(BandLayout layout, OuterProduct[] products) => new(layout, new ProductModes(layout.Space, new(products)));

    /// <summary>The spectrum of this matrix with outer products added.</summary>
    public Spectrum Plus(OuterProduct[] products) =>
        products.Length == 0 ? this : new(Layout, new ProductModes(Space, new OuterSum(products), Modes));

    /// <summary>Each band's power and energy.</summary>
    public BandSums Bands() => _bands ??= BandSums.Of(Layout, Modes, Modes);

    /// <summary>Each band's part of Σ x·y over the cells of the two matrices.</summary>
    public double[] Overlap(Spectrum other) => BandSums.Of(Layout, Modes, other.Modes).Power;

    /// <summary>Each member's row and column of (L^½ F)², as a share of all members'. Null where F has no energy.</summary>
    /// <param name="roster">The members.</param>
    /// <param name="last">The spectrum will not be read again, and may be spoiled to spare a matrix.</param>
    public double[]? EnergyShares(Roster roster, bool last = false)
    {
        // A constant matrix leaves only the transform's rounding on the other modes.
        var bands = Bands();
        if (bands.Energy.Sum() <= 1e-26 * bands.Power.Sum() * LargestScale)
        {
            return null;
        }

        using var scratch = new Scratch();
        var root = Modes.Inverse(Gain.Root, Space, Space.ColumnModes[..Space.Columns], scratch, last);
        return FlowSums.Of(new SheetCells(root, Space.Rows, Space.Columns)).SquareShares(roster);
    }
}
