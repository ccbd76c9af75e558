using SignedOT.Benchmarks.Findings;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Findings;

namespace SignedOT.Numerics.Tests.Findings;

public sealed class TieringTests
{
    [Theory]
    [InlineData(nameof(Noise.Normal))]
    [InlineData(nameof(Noise.HeavyTails))]
    [InlineData(nameof(Noise.Mirrored))]
    public void Sizes_alone_pass_at_about_the_stated_level_and_tiers_nearly_always(string name)
    {
        var noise = Enum.Parse<Noise>(name);

        Assert.InRange(Enumerable.Range(0, 200).Count(seed => Test(new InventedMarket(20, noise, seed).Flows())!.PValue <= 0.05), 3, 20);
        Assert.InRange(
            Enumerable.Range(0, 50).Count(seed => Test(new InventedMarket(20, noise, seed).Tiered(0.1).Flows())!.PValue <= 0.05), 45, 50);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(400)]
    public void A_periphery_that_never_meets_is_found_whole(int entities)
    {
        var test = Test(new InventedMarket(entities, Noise.Normal, 1).Tiered(0).Flows())!;

        Assert.Equal(Enumerable.Range(0, entities / 5), test.Core.Order());
        Assert.Equal((0, 1 / 40.0), (test.Flow, test.PValue));
    }

    [Theory]
    [InlineData(false, 9)]
    [InlineData(true, 14)]
    public void Flows_that_are_a_product_of_sizes_are_just_what_is_expected(bool twoSided, int columns)
    {
        var flows = new Matrix(9, columns, [.. Enumerable.Range(0, 9 * columns).Select(k => (1.0 + (k / columns)) * (-3 - (k % columns)))]);

        var test = Test(flows, twoSided)!;

        Assert.Equal(1, test.Flow / test.Expected, 1e-7);
        Assert.Equal(1, test.PValue);
    }

    [Fact]
    public void Two_sides_each_have_their_core()
    {
        var flows = new Matrix(10, 20, [.. Enumerable.Range(0, 200).Select(k => k / 20 < 2 || k % 20 < 4 ? 1.0 + (k % 7) : 0)]);

        var test = Test(flows, twoSided: true)!;

        Assert.Equal([0, 1, 10, 11, 12, 13], test.Core.Order());
        Assert.Equal(1 / 40.0, test.PValue);
    }

    [Fact]
    public void Too_few_entities_with_flows_give_no_test()
    {
        var flows = new Matrix(8, 8);
        Assert.Null(Test(flows));

        (flows[0, 1], flows[1, 2]) = (1, 2);
        Assert.Null(Test(flows));
    }

    private static Tiering? Test(Matrix flows, bool twoSided = false) =>
        Tiering.Test(flows, new Roster(flows.Rows, flows.Columns, twoSided, []), 39, new Draws(1), TestContext.Current.CancellationToken);
}
