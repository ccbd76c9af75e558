using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Spectral;

/// <summary>For two spectra x and y, each band's power Σ x·y and energy ½ Σ λ·x·y.</summary>
internal sealed unsafe class BandSums(BandLayout layout)
{
    public double[] Power { get; } = new double[layout.Count];

    public double[] Energy { get; } = new double[layout.Count];

    public static BandSums Of(BandLayout layout, Strips x, Strips y)
    {
        var sums = new BandSums(layout);
        for (var strip = 0; strip < x.Count; strip++)
        {
            sums.AddStrip(strip * Packet.Width, x[strip], y[strip]);
        }

        return sums;
    }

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

    // Neighbouring modes mostly share a band, so whole packets are summed in registers until the band changes.
    [MethodImpl(Kernel.Loop)]
    private void AddStrip(int firstEta, Packet* x, Packet* y)
    {
        var rowScales = layout.Space.RowScales;
        var scales = layout.Space.ColumnScales.AsSpan(firstEta, Math.Min(Packet.Width, layout.Space.Columns - firstEta));
        var interior = firstEta > 0 && scales.Length == Packet.Width;
        var lanes = interior ? new Packet(new Vector<double>(scales), new Vector<double>(scales[Vector<double>.Count..])) : default;
        var (lowest, highest) = (double.PositiveInfinity, 0.0);
        foreach (var scale in scales)
        {
            (lowest, highest) = (Math.Min(lowest, scale), Math.Max(highest, scale));
        }

        var run = 0;
        Vector<double> power = default, energy = default;
        for (var xi = 0; xi < rowScales.Length; xi++)
        {
            var band = layout.InteriorBandOf(rowScales[xi] + lowest);
            if (!interior || xi == 0 || band != layout.InteriorBandOf(rowScales[xi] + highest))
            {
                for (var lane = 0; lane < scales.Length; lane++)
                {
                    AddMode(xi, firstEta + lane, ((double*)(x + xi))[lane] * ((double*)(y + xi))[lane]);
                }

                continue;
            }

            if (band != run)
            {
                AddRun(run, power, energy);
                (run, power, energy) = (band, default, default);
            }

            Vector<double> real = x[xi].Real * y[xi].Real, imaginary = x[xi].Imaginary * y[xi].Imaginary, scale = new(rowScales[xi]);
            power += real + imaginary;
            energy += Vector.MultiplyAddEstimate(real, scale + lanes.Real, imaginary * (scale + lanes.Imaginary));
        }

        AddRun(run, power, energy);
    }

    [MethodImpl(Kernel.Inline)]
    private void AddRun(int band, Vector<double> power, Vector<double> energy)
    {
        Power[band] += Vector.Sum(power);
        Energy[band] += 0.5 * Vector.Sum(energy);
    }
}
