using MathNet.Numerics.Distributions;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Tests.Analysis;

/// <summary>What the tests of the statistics build their cases from.</summary>
internal static class Networks
{
    public static Matrix Of(int rows, int columns, Func<int, int, double> cell) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(k => cell(k / columns, k % columns))]);

    public static Matrix Noise(int rows, int columns, Random random) => Of(rows, columns, (_, _) => Normal.Sample(random, 0, 1));

    public static BandLayout Layout(Generator generator, int rows, int columns) =>
        new(new ModeSpace(generator, generator, rows, columns), 4);

    public static Roster Everyone(int count) => new(count, count, twoSided: false, []);

    public static double[] BandShares(Matrix flows, BandLayout layout)
    {
        using var scratch = new Scratch();
        var power = Spectrum.Of(layout, flows, scratch).Bands().Power;
        return Array.ConvertAll(power, part => part / power.Sum());
    }

    /// <summary>Fails unless the count lies within 3.3 standard deviations of what a test at 5% should give.</summary>
    public static void AssertAboutFivePercent(int alarms, int trials)
    {
        var spread = 3.3 * Math.Sqrt(trials * 0.05 * 0.95);
        Assert.InRange(alarms, (0.05 * trials) - spread, (0.05 * trials) + spread);
    }
}
