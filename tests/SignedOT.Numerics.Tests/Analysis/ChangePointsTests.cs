using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Tests.Analysis;

public class ChangePointsTests
{
    private const int Entities = 12;

    private static readonly BandLayout Layout = Networks.Layout(Generator.Path, Entities, Entities);

    [Theory]
    [InlineData(14, new[] { 7 })]
    [InlineData(24, new[] { 10, 16 })]
    [InlineData(60, new[] { 10, 18, 35, 45 })]
    [InlineData(120, new[] { 25, 95 })]
    public void Planted_changes_are_found_where_they_are(int periods, int[] starts)
    {
        const int Trials = 200;
        var random = new Random(1);
        var shocks = Enumerable.Range(0, periods).Select(period => starts.Count(start => start <= period) % 2 * 2).ToArray();

        var found = Enumerable.Range(0, Trials)
            .Select(trial => Find([.. shocks.Select(shock => Shares(random, shock))], 59, trial).Starts)
            .ToArray();

        Assert.InRange(found.Count(changes => starts.All(changes.ContainsKey)), 0.9 * Trials, Trials);
        Networks.AssertAboutFivePercent(found.Count(changes => changes.Keys.Except(starts).Any()), Trials);
    }

    [Fact]
    public void One_change_is_seldom_reported_as_two()
    {
        var random = new Random(2);
        var counts = Enumerable.Range(0, 300)
            .Select(trial => Find([.. Enumerable.Range(0, 24).Select(period => Shares(random, period < 12 ? 0 : 0.6))], 39, trial))
            .Select(found => found.Starts.Count)
            .ToArray();

        Assert.InRange(counts.Count(count => count == 0), 0, 15);
        Assert.InRange(counts.Count(count => count > 1), 0, 30);
    }

    [Theory]
    [InlineData(16, false)]
    [InlineData(40, false)]
    [InlineData(16, true)]
    [InlineData(40, true)]
    public void Panels_with_no_change_raise_false_alarms_at_about_the_stated_level(int periods, bool differenced)
    {
        const int Trials = 500;
        var random = new Random(3);
        var alarms = Enumerable.Range(0, Trials).Count(trial =>
        {
            double[] sizes = [.. Enumerable.Range(0, Entities).Select(_ => Math.Exp(3 * random.NextDouble()))];
            var noise = Enumerable.Range(0, periods + 1).Select(_ => Networks.Noise(Entities, Entities, random)).ToArray();
            var panel = noise.Zip(noise.Skip(1), (start, end) =>
                Networks.Of(Entities, Entities, (i, j) => sizes[i] * sizes[j] * (end[i, j] - (differenced ? start[i, j] : 0))));
            return Find([.. panel.Select(flows => Networks.BandShares(flows, Layout))], 39, trial).Starts.Count > 0;
        });

        Networks.AssertAboutFivePercent(alarms, Trials);
    }

    [Fact]
    public void A_drift_as_small_as_rounding_is_no_change()
    {
        var found = Find([.. Enumerable.Range(0, 30).Select(period => new[] { 0.5 + (1e-12 * period), 0.5 - (1e-12 * period) })], 99);

        Assert.Empty(found.Starts);
        Assert.Equal(1, found.PValue);
    }

    [Fact]
    public void Three_periods_are_too_few_to_test() => Assert.Null(Find([[1, 0], [0, 1], [0, 1]], 99).PValue);

    [Fact]
    public void The_distance_runs_from_zero_to_one()
    {
        Assert.Equal(0, ChangePoints.Distance([0.3, 0.7], [0.3, 0.7]));
        Assert.Equal(Math.Sqrt(1 - Math.Sqrt(0.5)), ChangePoints.Distance([1, 0], [0.5, 0.5]), 1e-15);
        Assert.Equal(1, ChangePoints.Distance([1, 0], [0, 1]));
    }

    private static ChangePoints Find(double[][] shares, int permutations, int seed = 1) =>
        ChangePoints.Find(shares, permutations, 0.05, Draws.For(1, (ulong)seed), CancellationToken.None);

    /// <summary>Noise, with the first four lenders all moving by <paramref name="shock"/>.</summary>
    private static double[] Shares(Random random, double shock)
    {
        var noise = Networks.Noise(Entities, Entities, random);
        return Networks.BandShares(Networks.Of(Entities, Entities, (i, j) => noise[i, j] - (i < 4 ? shock : 0)), Layout);
    }
}
