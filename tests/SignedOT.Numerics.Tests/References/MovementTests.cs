using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.References;

public class MovementTests
{
    private static readonly double[] Sizes = [4, 2, 1, 1];

    [Fact]
    public void Growth_that_all_share_leaves_the_pattern_as_it_is()
    {
        var weights = Concentrated([.. Sizes, .. Sizes]);

        Assert.Equal(16, weights[0, 0] / weights[3, 3], 9);
    }

    [Fact]
    public void Other_movement_gathers_in_large_cells_and_between_those_that_moved()
    {
        var weights = Concentrated([1, 0, -1, 0, 1, 0, -1, 0]);

        Assert.Equal(Math.Pow(2, 1.4), weights[1, 1] / weights[1, 3], 9);
        Assert.InRange(weights[2, 2] / weights[3, 3], 2, 100);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void The_unit_plays_no_part(double unit)
    {
        double[] changes = [1, 0.5, -1, 0, 0.2, 0, -1, 1.3];
        var (plain, scaled) = (Concentrated(changes), Concentrated(Array.ConvertAll(changes, change => change * unit)));

        Assert.Equal(plain[0, 1] / plain[2, 3], scaled[0, 1] / scaled[2, 3], 9);
    }

    [Fact]
    public void A_period_with_no_movement_changes_nothing() => Assert.Equal(8, Concentrated(new double[8])[0, 1]);

    private static OuterWeights Concentrated(double[] changes)
    {
        var weights = new OuterWeights([.. Sizes], [.. Sizes], hollow: false);
        new Movement(changes, VariancePower: 1.5, Strength: 1).Concentrate(weights);
        return weights;
    }
}
