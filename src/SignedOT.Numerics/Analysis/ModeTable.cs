using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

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

        // A packet's width of frequencies at a time, which on a path is one block of modes, and on a ring two or three.
        var (chunks, modes) = (Packets.RoundUp(_rows.Count) / Packets.Width, spectrum.Modes);
        var runs = Cores.MapRuns(chunks, modes.BlockSize, (first, end) => Summarise(modes, 1 / power, count, first, end));
        var entropy = runs.Sum(run => run.Entropy);
        var leading = Largest.Merge(runs.Select(run => run.Largest), count)
            .Where(mode => mode.Magnitude > LeastShare)
            .Select(mode => new ModePower(mode.Position / _columns.Count, mode.Position % _columns.Count, mode.Magnitude * power));
        return ([.. leading], Math.Clamp(entropy / Math.Log(Math.Max(2, _rows.Count * _columns.Count)), 0, 1));
    }

    private Run Summarise(ModeBlocks modes, double factor, int count, int firstChunk, int endChunk)
    {
        using var scratch = new Scratch();
        var (width, length, largest, entropy) = (Packets.Width, layout.Space.ColumnModes.Length, new Largest(count), 0.0);
        Packets work = modes.Work(scratch), rows = Packets.In(scratch, length);
        var shares = scratch.Matrix(width, Packets.RoundUp(_columns.Count));
        for (var top = firstChunk * width; top < endChunk * width; top += width)
        {
            var (frequencies, block) = (Math.Min(width, _rows.Count - top), -1);
            var vectors = new List<int>();
            for (var frequency = top; frequency < top + frequencies; frequency++)
            {
                vectors.AddRange(_rows.Groups[frequency]);
            }

            vectors.Sort();
            shares.Values.Clear();
            foreach (var xi in vectors)
            {
                if (xi / width != block)
                {
                    modes.ReadRows(block = xi / width, work, rows);
                }

                var row = rows.Numbers(length).Slice(xi % width * length, layout.Space.Columns);
                AddShares(row, factor, shares.Row(_rows.OfVector[xi] - top));
            }

            for (var k = 0; k < frequencies; k++)
            {
                largest.Offer(shares.Row(k)[.._columns.Count], (top + k) * _columns.Count);
                entropy += Lanes.AreWide ? Entropy<Wide>(shares.Row(k)) : Entropy<Portable>(shares.Row(k));
            }
        }

        return new Run(largest, entropy);
    }

    [MethodImpl(Kernel.Loop)]
    private void AddShares(Span<double> modes, double factor, Span<double> shares)
    {
        if (_columns.AreVectors)
        {
            Vectors.Multiply(modes, modes, factor);
            Vectors.AddScaled(shares[..modes.Length], 1, modes);
            return;
        }

        var frequencies = _columns.OfVector;
        for (var eta = 0; eta < modes.Length; eta++)
        {
            shares[frequencies[eta]] += modes[eta] * modes[eta] * factor;
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static double Entropy<T>(ReadOnlySpan<double> shares) where T : unmanaged, ILanes<T>
    {
        T sum = default, floor = T.Of(1e-300);
        foreach (var share in Lanes.Whole<T>(shares))
        {
            sum = T.MultiplySubtract(share, Lanes.Log(share + floor), sum);
        }

        return T.Sum(sum);
    }

    private sealed record Run(Largest Largest, double Entropy);
}
