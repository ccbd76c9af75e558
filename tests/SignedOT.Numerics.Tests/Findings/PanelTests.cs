using SignedOT.Benchmarks.Findings;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Findings;

namespace SignedOT.Numerics.Tests.Findings;

public sealed class PanelTests
{
    [Fact]
    public void Turbulence_is_the_moves_over_the_sizes()
    {
        var period = Assert.Single(Turbulence.Of(new TotalsPanel([[3, -1, 0, 2]], [[10, 20, 5, 25]], 2, TwoSided: false)));

        Assert.Equal((0.1, false), (period.Value, period.IsShock));
    }

    [Fact]
    public void A_shock_names_its_entities_and_needs_no_later_period()
    {
        var panel = new InventedMarket(12, Noise.Normal, 1).Panel(30);
        panel.Changes[20][3] = panel.Changes[20][12 + 5] = -0.03 * panel.Sizes[20].Sum();

        var periods = Turbulence.Of(panel);

        Assert.Equal([20], Enumerable.Range(0, 30).Where(period => periods[period].IsShock));
        Assert.Equal([3, 5], periods[20].Movers.Take(2).Select(mover => mover.Entity).Order());
        Assert.Equal(periods[20].PValue, Turbulence.Of(panel with { Changes = panel.Changes[..21] })[^1].PValue);
    }

    [Fact]
    public void Totals_that_move_once_a_year_are_no_shock_each_time()
    {
        var panel = new InventedMarket(12, Noise.Normal, 1).Panel(60);
        Array.ForEach([.. panel.Changes.Where((_, period) => period % 4 != 3)], Array.Clear);

        Assert.DoesNotContain(Turbulence.Of(panel), period => period.IsShock);
    }

    [Theory]
    [InlineData(nameof(Noise.HeavyAndDrifting))]
    [InlineData(nameof(Noise.NoisyLevels))]
    public void False_alarms_are_rare(string name)
    {
        var panels = Enumerable.Range(0, 100).Select(seed => new InventedMarket(8, Enum.Parse<Noise>(name), seed).Panel(40)).ToList();

        Assert.InRange(panels.SelectMany(Turbulence.Of).Average(period => period.IsShock ? 1 : 0), 0.001, 0.02);
        Assert.InRange(panels.Count(panel => Find(panel).Changes.Length > 0), 0, 12);
    }

    [Fact]
    public void A_block_that_starts_to_move_as_one_is_dated_and_named_in_any_order()
    {
        int[] block = [2, 3, 5, 7, 11, 13];
        var panel = new InventedMarket(20, Noise.HeavyTails, 1).Joined(160, 90, block, 0.9);

        var change = Assert.Single(Find(panel).Changes);
        var mirrored = Assert.Single(Find(panel with { Changes = Reversed(panel.Changes), Sizes = Reversed(panel.Sizes) }).Changes);

        Assert.InRange(change.Period, 84, 96);
        Assert.Equal(block, change.Block!.Series.Order());
        Assert.InRange(change.Block.After - change.Block.Before, 0.5, 1);
        Assert.Equal((change.Period, change.PValue), (mirrored.Period, mirrored.PValue));
        Assert.Equal(block, mirrored.Block!.Series.Select(series => 19 - series).Order());

        static double[][] Reversed(double[][] periods) =>
            Array.ConvertAll(periods, double[] (series) => [.. Enumerable.Reverse(series[..20]), .. Enumerable.Reverse(series[20..])]);
    }

    [Fact]
    public void A_lender_and_a_borrower_that_start_to_deal_are_named()
    {
        var change = Assert.Single(Find(new InventedMarket(12, Noise.Normal, 1).Joined(200, 100, [4, 12 + 9], 0.95)).Changes);

        Assert.Null(change.Block);
        Assert.Equal([4, 12 + 9], change.Pairs[0].Series);
    }

    [Fact]
    public void An_entity_that_enters_late_is_not_compared_and_a_short_panel_is_not_tested()
    {
        var panel = new InventedMarket(6, Noise.Normal, 1).Panel(30);
        Array.ForEach(panel.Changes[..10], changes => changes[0] = changes[6] = 0);

        Assert.Equal(10, Find(panel).Compared);
        Assert.Null(Find(panel with { Changes = panel.Changes[..11] }).PValue);
        Assert.Null(Find(new TotalsPanel([new double[4]], [new double[4]], 2, TwoSided: true)).PValue);
    }

    private static Comovement Find(TotalsPanel panel) => new(panel, 39, 0.05, new Draws(1), TestContext.Current.CancellationToken);
}
