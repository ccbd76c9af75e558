using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.Learning;

public class ConsensusTests
{
    private static readonly double[] Straight = [2, 0.5, 0.5, 2], Crossed = [0.5, 2, 2, 0.5];

    [Fact]
    public void What_both_halves_of_the_periods_show_is_kept_whole()
    {
        var joined = Join(Straight, Straight, Straight, Straight);

        Assert.Equal(Straight, joined.Correction.Factors.Values.ToArray());
        Assert.Equal(1, joined.Sharpness, 12);
    }

    [Fact]
    public void Halves_that_contradict_each_other_are_trusted_little() =>
        Assert.Equal(0.3, Join(Straight, Crossed, Straight, Crossed).Sharpness, 12);

    [Fact]
    public void Chains_that_found_nothing_give_no_correction()
    {
        double[] nothing = [1, 1, 1, 1];
        var joined = Join(nothing, nothing, nothing, nothing);

        Assert.Equal(nothing, joined.Correction.Raised(joined.Sharpness).Factors.Values.ToArray());
    }

    private static ChainResult Join(params double[][] factors) => Consensus.Of(
        [.. factors.Select(own => new ChainResult(new Correction([0, 1], [0, 1], new Matrix(2, 2, own)), 1, 1.4, new double[4]))],
        [0.5, 0.5, 0.5, 0.5]);
}
