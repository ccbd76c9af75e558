using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>For two spectra x and y, each band's power Σ x·y and energy ½ Σ λ·x·y.</summary>
internal sealed unsafe class BandSums(BandLayout layout)
{
    public double[] Power { get; } = new double[layout.Count];

    public double[] Energy { get; } = new double[layout.Count];

    public static BandSums Of(BandLayout layout, ModeBlocks x, ModeBlocks y) => Of(layout, x, y, powerOnly: false);

    /// <summary>Each band's power alone, for which the rows of modes that lie wholly in the last band need no transform.</summary>
    public static double[] PowerOf(BandLayout layout, ModeBlocks modes) => Of(layout, modes, modes, powerOnly: true).Power;

    public BandSums Interior()
    {
        var interior = new BandSums(layout);
        Power.AsSpan(layout.FirstInterior).CopyTo(interior.Power.AsSpan(layout.FirstInterior));
        Energy.AsSpan(layout.FirstInterior).CopyTo(interior.Energy.AsSpan(layout.FirstInterior));
        return interior;
    }

    [MethodImpl(Kernel.Inline)]
    public void AddMode(int xi, int eta, double product)
    {
        var band = layout.BandOf(xi, eta);
        Power[band] += product;
        Energy[band] += 0.5 * (layout.Space.RowScales[xi] + layout.Space.ColumnScales[eta]) * product;
    }

    private static BandSums Of(BandLayout layout, ModeBlocks x, ModeBlocks y, bool powerOnly)
    {
        var runs = Cores.MapRuns(x.Count, x.BlockSize, (first, end) =>
        {
            using var scratch = new Scratch();
            Packets work = x.Work(scratch), otherWork = x == y ? work : y.Work(scratch), scales = Packets.In(scratch, 1);
            var sums = new BandSums(layout);
            for (var block = first; block < end; block++)
            {
                layout.Space.RowScalesOf(block, scales);
                if (!(powerOnly && x is TransformedModes { IsKept: false } halfway && sums.TryAddRows(halfway, block, scales)))
                {
                    var modes = x.Read(block, work);
                    sums.AddBlock(block * Packets.Width, scales, modes, x == y ? modes : y.Read(block, otherWork));
                }
            }

            return sums;
        });
        foreach (var run in runs.AsSpan(1))
        {
            Vectors.AddScaled(runs[0].Power, 1, run.Power);
            Vectors.AddScaled(runs[0].Energy, 1, run.Energy);
        }

        return runs[0];
    }

    private bool TryAddRows(TransformedModes modes, int block, Packets scales)
    {
        var (first, last) = (block * Packets.Width, layout.Count - 1);
        if (block == 0 || layout.InteriorBandOf(Range(scales).Lowest) != last)
        {
            return false;
        }

        for (var xi = first; xi < Math.Min(first + Packets.Width, layout.Space.Rows); xi++)
        {
            var (onAxis, whole) = modes.PowerOfRow(xi);
            Power[layout.BandOf(xi, 0)] += onAxis;
            Power[last] += Math.Max(0, whole - onAxis);
        }

        return true;
    }

    private static (double Lowest, double Highest) Range(Packets scales)
    {
        var (lowest, highest) = (double.PositiveInfinity, 0.0);
        foreach (var scale in scales.Numbers(1))
        {
            (lowest, highest) = (Math.Min(lowest, scale), Math.Max(highest, scale));
        }

        return (lowest, highest);
    }

    // Neighbouring modes mostly share a band, so whole packets are summed in registers until the band changes.
    [MethodImpl(Kernel.Loop)]
    private void AddBlock(int firstXi, Packets scales, Packets x, Packets y)
    {
        var columnScales = layout.Space.ColumnScales;
        var (lanes, (lowest, highest)) = (Math.Min(Packets.Width, layout.Space.Rows - firstXi), Range(scales));
        for (var eta = 0; eta < columnScales.Length;)
        {
            var band = layout.InteriorBandOf(columnScales[eta] + lowest);
            if (firstXi > 0 && eta > 0 && band == layout.InteriorBandOf(columnScales[eta] + highest))
            {
                eta = Lanes.AreWide
                    ? AddRun<Wide>(band, eta, scales, (lowest, highest), x, y)
                    : AddRun<Portable>(band, eta, scales, (lowest, highest), x, y);
                continue;
            }

            for (var lane = 0; lane < lanes; lane++)
            {
                var (scale, product) = (scales[0, lane] + columnScales[eta], x[eta, lane] * y[eta, lane]);
                var own = eta == 0 || firstXi + lane == 0 ? layout.BandOf(firstXi + lane, eta) : layout.InteriorBandOf(scale);
                Power[own] += product;
                Energy[own] += 0.5 * scale * product;
            }

            eta++;
        }
    }

    /// <returns>The first η whose packet is not wholly in the band.</returns>
    [MethodImpl(Kernel.Loop)]
    private int AddRun<T>(int band, int eta, Packets scales, (double Lowest, double Highest) range, Packets first, Packets second)
        where T : unmanaged, ILanes<T>
    {
        var (columnScales, (above, upTo), (lowest, highest)) = (layout.Space.ColumnScales, layout.Edges(band), range);
        Packet<T>* x = first.As<T>() + eta, y = second.As<T>() + eta;
        Packet<T> power = default, energy = default;
        do
        {
            var product = new Packet<T>(x->Real * y->Real, x->Imaginary * y->Imaginary);
            power += product;
            energy = energy.Plus(T.Of(columnScales[eta]), product);
            x++;
            y++;
        }
        while (++eta < columnScales.Length && columnScales[eta] + lowest > above && columnScales[eta] + highest <= upTo);

        var lanes = *scales.As<T>();
        Power[band] += T.Sum(power.Real + power.Imaginary);
        Energy[band] += 0.5 * T.Sum(energy.Real + energy.Imaginary + (lanes.Real * power.Real) + (lanes.Imaginary * power.Imaginary));
        return eta;
    }
}
