using System.Globalization;
using SignedOT.Numerics.Stress;
using SignedOT.Tests;

namespace SignedOT.Numerics.Tests.Stress;

public class ContagionTests
{
    [Theory]
    [InlineData(new[] { 0.0, 20, 10, 5, 0, 24, 10, 0, 0 }, new[] { 10.0, 10, 10 }, 1,
        new[] { -5.4545, -2.6364, 30 }, new[] { 24.5455, 26.3636, 10 })]
    [InlineData(new[] { 0.0, 30, 0, 5, 0, 20, 10, 0, 0 }, new[] { 10.0, 5, 5 }, 1, new[] { -5.0, 5, 15 }, new[] { 25.0, 25, 10 })]
    [InlineData(new[] { 0.0, 30, 0, 5, 0, 20, 10, 0, 0 }, new[] { 10.0, 5, 5 }, 0.4, new[] { -6.0, -2, 11 }, new[] { 18.0, 20, 10 })]
    public void ClearingGivesThePublishedEquityAndPayments(double[] owes, double[] assets, double alpha, double[] equity, double[] payments)
    {
        // Some of these banks start insolvent, so each gets 100 more of other assets, and a shock that takes them away.
        int[] all = [0, 1, 2];
        var claims = new Matrix(3, 3, [.. from i in all from j in all select owes[(3 * j) + i]]);
        var (owed, lent) = (all.Select(j => all.Sum(i => claims[i, j])).ToArray(), all.Select(i => all.Sum(j => claims[i, j])).ToArray());
        var market = new Market(claims, [.. all.Select(j => 100 + assets[j] + lent[j] - owed[j])], new double[3]);

        var losses = market.Losses(new Clearing(alpha, 1), [100, 100, 100], Contagion.Nobody);

        Assert.All(all, j => Assert.Equal(equity[j], market.Capital[j] - 100 - losses[j], 1e-4));
        Assert.All(all, i => Assert.Equal(all.Sum(j => claims[i, j] * payments[j] / owed[j]), lent[i] - losses[i], 1e-4));
    }

    [Fact]
    public void TheSimulatedBanksOfNetworkRiskMeasuresGiveItsExactStress()
    {
        var banks = Read("banks.csv");
        var (names, claims) = (banks.ConvertAll(bank => bank[0]), new Matrix(banks.Count, banks.Count));
        Read("exposures.csv").ForEach(link => claims[names.IndexOf(link[0]), names.IndexOf(link[1])] = Number(link[2]));
        var market = new Market(claims, [.. banks.Select(bank => Number(bank[3]))], new double[banks.Count]);
        var weights = banks.ConvertAll(bank => Number(bank[4]));
        var scenarios = Read("expected.csv").FindAll(row => row[0] != "debtrank_2012");

        Assert.Equal(275, scenarios.Count);
        foreach (var row in scenarios)
        {
            var failed = names.IndexOf(row[1]);
            var share = failed < 0 ? Number(row[1]["all_".Length..^"pct".Length]) / 100 : 0;
            ContagionModel model = row[0] == "cascade" ? new Cascade(0) : new LinearDebtRank();
            var losses = market.Losses(model, [.. market.Capital.Select(capital => share * capital)], failed);
            var stress = weights.Select((weight, j) => j == failed ? 0 : weight * Math.Min(1 - share, losses[j] / market.Capital[j]));
            Assert.Equal(Number(row[7]), stress.Sum() / weights.Sum(), 1e-9);
        }

        static List<string[]> Read(string name) =>
            [.. File.ReadLines(Prerequisite.SharedData($"worked/contagion/{name}")).Skip(1).Select(line => line.Split(','))];

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(7, 0.5)]
    [InlineData(18, 1)]
    [InlineData(29, 0.08)]
    [InlineData(41, 0.2)]
    public void SweepsAndEliminationAgreeWithPlainIteration(int count, double density)
    {
        var random = new Random(count);
        foreach (var (model, capital) in Market.Models.SelectMany(model => new[] { (model, 0.15), (model, 0.7), (model, 1.4) }))
        {
            var market = Market.Random(random, count, density, capital);
            market.Members[^1] = count < 3 || random.Next(2) == 0;
            var members = Enumerable.Range(0, count).Where(entity => market.Members[entity]).ToList();
            var (shock, none) = (market.Capital.Select(own => 1.5 * own * random.NextDouble()).ToArray(), new double[count]);
            var expected = market.Iterate(model, shock, Contagion.Nobody).Last();
            Near.Equal(expected, market.Losses(model, shock, Contagion.Nobody), 1e-10, $"{model}");
            Near.Equal(expected, market.Losses(model, shock, Contagion.Nobody, eliminate: true), 1e-10, $"{model}, eliminated,");

            var (each, taken) = (market.Damage(model, null), new double[count]);
            foreach (var failed in members)
            {
                var losses = market.Iterate(model, none, failed).Last();
                Near.Equal(losses, market.Losses(model, none, failed, eliminate: true), 1e-10, $"{model}, eliminated,");
                var others = members.FindAll(j => j != failed);
                var lost = others.Sum(j => Math.Min(market.Capital[j], losses[j]));
                Assert.Equal(lost / members.Sum(j => market.Capital[j]), each.Loss[failed], 1e-10);
                Assert.Equal(others.Count(j => losses[j] >= market.Capital[j]), each.Defaults[failed]);
                others.ForEach(j => taken[j] += Math.Min(1, losses[j] / market.Capital[j]) / others.Count);
            }

            Near.Equal(taken, each.Taken, 1e-10);
        }
    }

    [Theory]
    [InlineData(1 - 1e-4, 1e-6, 1e-2)]
    [InlineData(1 - 1e-8, 1e-10, 1e-2)]
    [InlineData(1, 1e-15, 1)]
    [InlineData(1 + 1e-9, 1e-18, 1)]
    [InlineData(1.5, 0, 0)]
    public void ATinyShockNearTheCriticalPointIsFollowedToTheEnd(double leverage, double share, double expected)
    {
        // Every bank lends `leverage` times its capital, so each loses share / (1 − leverage) of it, or all.
        foreach (var partners in (int[])[1, 2, 32])
        {
            var market = new Market(new Matrix(33, 33), [.. Enumerable.Repeat(1.0, 33)], new double[33]);
            for (var cell = 0; cell < 33 * partners; cell++)
            {
                market.Claims[cell % 33, ((cell % 33) + 1 + (cell / 33)) % 33] = leverage / partners;
            }

            Near.Equal(expected, market.Damage(new LinearDebtRank(), [.. market.Capital.Select(_ => share)]).Loss[0], 1e-6);
        }
    }

    [Fact]
    public void DefaultersWhoOweOnlyEachOtherPayAllThatTheyCan()
    {
        // With no other assets left, every multiple of a clearing vector is one too. In the greatest, somebody pays in full.
        var random = new Random(5);
        for (var trial = 0; trial < 50; trial++)
        {
            var debts = random.Sizes(6);
            var market = new Market(new Matrix(6, 6), random.Sizes(6), new double[6]);
            for (var j = 0; j < 6; j++)
            {
                market.Claims[(j + 5) % 6, j] = debts[j];
            }

            foreach (var eliminate in (bool[])[false, true])
            {
                var losses = market.Losses(new Clearing(1, 1), [.. debts.Select(_ => 1e3)], Contagion.Nobody, eliminate);
                Near.Equal([.. debts.Select((_, i) => debts[(i + 1) % 6] - debts.Min())], losses, 1e-10);
            }
        }
    }

    [Fact]
    public void ALargerShockNeverGivesASmallerLoss()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var market = Market.Random(random, random.Next(2, 30), random.NextDouble(), 0.1 + (1.5 * random.NextDouble()));
            var (model, shock) = (Market.Models[trial % Market.Models.Length], new double[market.Count]);
            var before = market.Damage(model, shock);
            Assert.Equal(0, before.Loss[0]);
            for (var step = 0; step < 8; step++)
            {
                shock = [.. shock.Select((loss, j) => loss + (random.Next(2) * Math.Pow(random.NextDouble(), 4) * market.Capital[j]))];
                var after = market.Damage(model, shock);
                Assert.InRange(after.Loss[0], Math.Max(before.Loss[0], after.Direct) - 1e-11, 1 + 1e-11);
                Assert.True(after.Defaults[0] >= before.Defaults[0]);
                Assert.All(after.Taken.Zip(before.Taken), taken => Assert.True(taken.First >= taken.Second - 1e-11));
                before = after;
            }
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1000)]
    public void RoundsAreThoseOfPlainIterationAndEndAtTheFixedPoint(int most)
    {
        var (market, none) = (Market.Random(new Random(3), 20, 0.3, 0.3), new double[20]);
        foreach (var model in Market.Models)
        {
            var losses = market.Damage(model, null).Loss;
            var failed = Array.IndexOf(losses, losses.Max());
            var expected = market.Iterate(model, none, failed).ToList();
            var rounds = market.With(exposures =>
            {
                using var contagion = new Contagion(exposures, model, market.Capital, market.External, none);
                return contagion.Rounds(failed, [.. market.Capital.Select(capital => 1e-6 * capital)], most, CancellationToken.None);
            });

            Assert.InRange(rounds.Count, 3, most + 1);
            Assert.All(rounds[..^1].Zip(expected), round => Near.Equal(round.Second, round.First, 1e-12));
            Near.Equal(expected[^1], rounds[^1], 1e-10);
        }
    }
}
