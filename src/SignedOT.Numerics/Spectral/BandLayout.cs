using System.Globalization;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Spectral;

/// <summary>
/// Sorts modes into bands: the mean, then the lenders' axis, the borrowers' axis and the interior, each from system-wide to local.
/// Band k of B ends at a quarter of the scale where band k + 1 ends, so each band halves the wavelength.
/// </summary>
internal sealed class BandLayout
{
    // A mode that lies on an edge belongs to the band below it, whichever way its scale was rounded.
    private const double EdgeAllowance = 1 + 1e-10;

    private static readonly string[] Regions = ["rows", "columns", "pairs"];

    // The scale at which each band ends.
    private readonly double[] _ends;

    public BandLayout(ModeSpace space, int bands)
    {
        (Space, Bands) = (space, bands);
        var (rows, columns) = (Vectors.LargestMagnitude(space.RowScales), Vectors.LargestMagnitude(space.ColumnScales));
        ReadOnlySpan<double> largest = [rows, columns, rows + columns];
        _ends = new double[Count];
        for (var band = 1; band < Count; band++)
        {
            var (region, k) = Math.DivRem(band - 1, bands);
            _ends[band] = k == bands - 1 ? double.PositiveInfinity : Math.ScaleB(largest[region], -2 * (bands - 1 - k)) * EdgeAllowance;
        }
    }

    public ModeSpace Space { get; }

    /// <summary>On each axis, and in the interior.</summary>
    public int Bands { get; }

    public int Count => CountFor(Bands);

    public int FirstInterior => 1 + (2 * Bands);

    public static int CountFor(int bands) => 1 + (3 * bands);

    public static string Name(int band, int bands) =>
        band == 0 ? "mean" : string.Create(CultureInfo.InvariantCulture, $"{Regions[(band - 1) / bands]}-{((band - 1) % bands) + 1}");

    [MethodImpl(Kernel.Inline)]
    public int BandOf(int xi, int eta) => xi == 0 && eta == 0
        ? 0
        : Find(eta == 0 ? 1 : xi == 0 ? 1 + Bands : FirstInterior, Space.RowScales[xi] + Space.ColumnScales[eta]);

    [MethodImpl(Kernel.Inline)]
    public int InteriorBandOf(double scale) => Find(FirstInterior, scale);

    /// <summary>An interior band holds the scales above the first of these, up to the second.</summary>
    public (double Above, double UpTo) Edges(int band) => (band == FirstInterior ? double.NegativeInfinity : _ends[band - 1], _ends[band]);

    /// <summary>How many modes each band holds.</summary>
    public double[] ModeCounts()
    {
        var counts = new double[Count];
        for (var eta = 0; eta < Space.Columns; eta++)
        {
            counts[BandOf(0, eta)]++;
        }

        // Along sorted scales a row's bands follow each other, so only their ends need finding.
        var scales = Space.ColumnScales[1..];
        Array.Sort(scales);
        for (var xi = 1; xi < Space.Rows; xi++)
        {
            counts[BandOf(xi, 0)]++;
            for (int band = FirstInterior, start = 0; band < Count; band++)
            {
                var (low, high) = (start, scales.Length);
                while (low < high)
                {
                    var middle = (low + high) / 2;
                    (low, high) = Space.RowScales[xi] + scales[middle] > _ends[band] ? (low, middle) : (middle + 1, high);
                }

                counts[band] += low - start;
                start = low;
            }
        }

        return counts;
    }

    /// <summary>Zeroes every mode outside one band.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Keep(Matrix spectrum, int band)
    {
        for (var xi = 0; xi < spectrum.Rows; xi++)
        {
            var modes = spectrum.Row(xi);
            for (var eta = 0; eta < modes.Length; eta++)
            {
                if (BandOf(xi, eta) != band)
                {
                    modes[eta] = 0;
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private int Find(int band, double scale)
    {
        while (scale > _ends[band])
        {
            band++;
        }

        return band;
    }
}
