using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Couplings;

/// <summary>One of the two parts of F(ε) = F0 + F1/ε. F0 has the totals and no cost, and F1 the cost and zero totals.</summary>
/// <param name="potentials">At ε = 1.</param>
/// <param name="flows">Known cells belong to F0.</param>
/// <param name="margins">Measured on the flows.</param>
/// <param name="cost">Σ c∘F</param>
/// <param name="energy">½⟨π, Lπ⟩</param>
/// <param name="iterations">Zero for a closed form.</param>
internal sealed class Part(Potentials potentials, Cells flows, Margins margins, double cost, double energy, int iterations)
{
    private readonly Lock _gate = new();
    private (BandLayout Layout, BandSums Sums)? _bands;

    public Potentials Potentials { get; } = potentials;

    public Cells Flows { get; } = flows;

    public Margins Margins { get; } = margins;

    public double Cost { get; } = cost;

    public double Energy { get; } = energy;

    public int Iterations { get; } = iterations;

    public static Part Inert(double[] potentials, int rows, int columns) => new(
        new Potentials(potentials, 0) { Inert = true },
        new SeparableCells(new double[rows], new double[columns]),
        new Margins(rows, columns),
        cost: 0,
        energy: 0,
        iterations: 0);

    public ModeBlocks Spectrum(ModeSpace space, bool readOften, Scratch scratch) => ModeBlocks.Of(space, Flows, readOften, scratch);

    /// <summary>Remembered, because a closed form's F1 serves every period.</summary>
    public BandSums Bands(BandLayout layout)
    {
        lock (_gate)
        {
            if (_bands?.Layout != layout)
            {
                using var scratch = new Scratch();
                var spectrum = Spectrum(layout.Space, readOften: false, scratch);
                _bands = (layout, BandSums.Of(layout, spectrum, spectrum));
            }

            return _bands.Value.Sums;
        }
    }
}
