using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Analysis;

/// <summary>The power of all the modes that share a row frequency and a column frequency.</summary>
internal readonly record struct ModePower(int Row, int Column, double Power);

/// <summary>The modes of a basis, with those of equal multipliers taken as one.</summary>
internal sealed class ModeTable(BandLayout layout)
{
    /// <summary>A smaller share of the power is rounding.</summary>
    private const double LeastShare = 1e-20;

    private readonly Frequencies _rows = new(layout.Space.RowScales);
    private readonly Frequencies _columns = new(layout.Space.ColumnScales);

    public (double Scale, int Multiplicity, int Band) Describe(int row, int column)
    {
        var (xi, eta) = (_rows.Groups[row], _columns.Groups[column]);
        return (layout.Space.RowScales[xi[0]] + layout.Space.ColumnScales[eta[0]], xi.Length * eta.Length, layout.BandOf(xi[0], eta[0]));
    }

    /// <summary>The strongest modes, strongest first, and the entropy -Σ s ln s of all the modes' shares over its greatest value.</summary>
    /// <param name="spectrum">The flows.</param>
    /// <param name="power">Their whole power. If it is zero there are no modes and no entropy.</param>
    /// <param name="count">The most modes to give.</param>
    public (ModePower[] Leading, double? Entropy) Summarise(Spectrum spectrum, double power, int count)
    {
        if (!double.IsNormal(power))
        {
            return ([], null);
        }

        var largest = new Largest(count);
        var modes = new double[layout.Space.Columns];
        var shares = new double[Vectors.Tail(_columns.Count) + Vector<double>.Count];
        double entropy = 0;
        for (var row = 0; row < _rows.Count; row++)
        {
            Array.Clear(shares);
            foreach (var xi in _rows.Groups[row])
            {
                spectrum.CopyRow(xi, modes);
                AddShares(modes, 1 / power, shares);
            }

            largest.Offer(shares.AsSpan(0, _columns.Count), row * _columns.Count);
            entropy += Entropy(shares);
        }

        var leading = largest.ToList()
            .Where(mode => mode.Magnitude > LeastShare)
            .Select(mode => new ModePower(mode.Position / _columns.Count, mode.Position % _columns.Count, mode.Magnitude * power));
        return ([.. leading], Math.Clamp(entropy / Math.Log(Math.Max(2, _rows.Count * _columns.Count)), 0, 1));
    }

    [MethodImpl(Kernel.Loop)]
    private void AddShares(double[] modes, double factor, double[] shares)
    {
        var frequencies = _columns.OfVector;
        for (var eta = 0; eta < modes.Length; eta++)
        {
            shares[frequencies[eta]] += modes[eta] * modes[eta] * factor;
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static double Entropy(ReadOnlySpan<double> shares)
    {
        Vector<double> sum = default, floor = new(1e-300);
        foreach (var share in Vectors.Whole(shares))
        {
            sum -= share * Vector.Log(share + floor);
        }

        return Vector.Sum(sum);
    }
}
