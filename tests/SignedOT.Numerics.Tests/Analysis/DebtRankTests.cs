using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Tests.Analysis;

public class DebtRankTests
{
    [Fact]
    public void Four_banks_match_the_arithmetic()
    {
        // A lends 10 to C; B lends 20 to A; C lends 10 to A and 20 to B; D lends 40 to C. Their capitals are 20, 40, 25 and 10.
        // Impacts: C on A 10/20 = 0.5; A on B 20/40 = 0.5; A on C 10/25 = 0.4; B on C 20/25 = 0.8; C on D min(1, 40/10) = 1.
        // Values, the shares of the 100 that is lent: 0.1, 0.2, 0.3 and 0.4. A's negative position with D is no exposure.
        var exposures = new Matrix(4, 4, [0, 0, 10, -7, 20, 0, 0, 0, 10, 20, 0, 0, 0, 0, 40, 0]);

        var ranks = DebtRank.Of(exposures, [20, 40, 25, 10], CancellationToken.None);

        // A defaults: B 0.5 and C 0.4. Both pass that on at once: C rises to 0.4 + 0.8 · 0.5 = 0.8, and D gets 1 · 0.4.
        Assert.Equal((0.2 * 0.5) + (0.3 * 0.8) + (0.4 * 0.4), ranks[0], 1e-12);

        // B defaults: C 0.8. Then A 0.5 · 0.8 = 0.4 and D 0.8. Then C rises to 0.8 + 0.4 · 0.4 = 0.96, which it does not pass on.
        Assert.Equal((0.1 * 0.4) + (0.3 * 0.96) + (0.4 * 0.8), ranks[1], 1e-12);

        // C defaults: A 0.5 and D 1. Then B 0.5 · 0.5 = 0.25.
        Assert.Equal((0.1 * 0.5) + (0.2 * 0.25) + (0.4 * 1), ranks[2], 1e-12);

        // Nobody has lent to D.
        Assert.Equal(0, ranks[3]);
    }

    [Theory]
    [InlineData(0.04, 2)]
    [InlineData(0.15, 3)]
    [InlineData(0.9, 4)]
    [InlineData(0.9, 100)]
    public void Random_networks_match_a_plain_simulation(double density, double meanCapital)
    {
        const int Count = 45;
        var random = new Random(5);
        var exposures = Networks.Of(Count, Count, (i, j) =>
            i != j && j % 5 != 0 && random.NextDouble() < density ? random.NextDouble() : 0);
        double[] capital = [.. Enumerable.Range(0, Count).Select(bank => bank == 7 ? 0 : 2 * meanCapital * random.NextDouble())];

        var ranks = DebtRank.Of(new Matrix(Count, Count, exposures.Values), capital, CancellationToken.None);

        Assert.All(Enumerable.Range(0, Count), bank => Assert.Equal(Simulate(exposures, capital, bank), ranks[bank], 1e-12));
    }

    [Fact]
    public void Nobody_is_a_risk_where_nothing_is_lent() =>
        Assert.Equal([0, 0], DebtRank.Of(new Matrix(2, 2), [1, 1], CancellationToken.None));

    private static double Simulate(Matrix exposures, double[] capital, int defaulter)
    {
        var banks = Enumerable.Range(0, capital.Length).ToArray();
        var distress = Array.ConvertAll(banks, bank => bank == defaulter ? 1.0 : 0);
        for (int[] active = [defaulter]; active.Length > 0;)
        {
            var before = distress;
            distress = Array.ConvertAll(banks, j => Math.Min(1, before[j] + active.Sum(k => Impact(j, k) * before[k])));
            active = Array.FindAll(banks, bank => before[bank] == 0 && distress[bank] > 0);
        }

        return banks.Where(bank => bank != defaulter).Sum(bank => distress[bank] * exposures.Row(bank).ToArray().Sum())
            / exposures.Values.ToArray().Sum();

        double Impact(int lender, int borrower) => capital[lender] > 0 ? Math.Min(1, exposures[lender, borrower] / capital[lender]) : 0;
    }
}
