using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.References;

public class SignedLevelsTests
{
    [Fact]
    public void A_signed_pattern_whose_parts_are_barely_joined_keeps_its_cells()
    {
        const double Trace = 1e-4;
        var pattern = new Matrix(3, 3, [5, -2, Trace, 1, 4, Trace, Trace, Trace, 7]);
        double[] truth = [5, -2, 0, 1, 4, 1e-3, 0, 0, 7];
        var (totals, levels) = (Margins.Of(new Matrix(3, 3, truth)).Sums, new Matrix(3, 3));

        var met = Levels.Fit(
            new Reference(pattern, null, null), new FreeCells(3, 3, false, [], [], []), totals, [], levels, CancellationToken.None);

        Assert.True(met);
        Assert.Equal(truth, levels.Values.ToArray(), (expected, actual) => Math.Abs(expected - actual) < 0.01);
    }
}
