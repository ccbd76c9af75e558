using Google.Protobuf.Collections;

namespace SignedOT.Protocol;

/// <summary>Reads the band statistics of a result, which are stored once for the whole epsilon grid.</summary>
internal static class SolveResults
{
    public static double EffectiveEpsilon(this SolveResult result, double epsilon) => epsilon * result.Potentials.EpsilonFactor;

    public static double BandPowerAt(this SolveResult result, int band, double epsilon) =>
        Quadratic(result.BandPower, band, result.EffectiveEpsilon(epsilon));

    public static double BandEnergyAt(this SolveResult result, int band, double epsilon) =>
        Quadratic(result.BandEnergy, band, result.EffectiveEpsilon(epsilon));

    // A sum of squares, so anything below zero is rounding.
    private static double Quadratic(RepeatedField<double> terms, int band, double epsilon) =>
        Math.Max(0, terms[3 * band] + ((terms[(3 * band) + 1] + (terms[(3 * band) + 2] / epsilon)) / epsilon));
}
