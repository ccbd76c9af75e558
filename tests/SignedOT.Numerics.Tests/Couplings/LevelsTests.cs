using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.Couplings;

public class LevelsTests
{
    [Fact]
    public void Totals_that_can_only_just_be_met_are_met()
    {
        // The first bank takes all that the others lend and owe, which leaves them nothing for each other.
        var levels = Fit([5, 2, 3, 5, 4, 1])!;

        Near.Equal([0, 4, 1, 2, 0, 0, 3, 0, 0], levels.Values, 1e-8);
        Assert.False(levels.HasNegativeCell);
    }

    [Fact]
    public void Totals_that_need_a_negative_loan_have_no_levels()
    {
        Assert.Null(Fit([8, 1, 1, 8, 1, 1]));
        Assert.Null(Fit([3, 3, 3, 3, 3, 3], known: 4));
    }

    [Fact]
    public void A_negative_total_is_met_by_negative_levels()
    {
        double[] totals = [6, -1, 5, 3, 4, 3];

        var levels = Fit(totals, known: 2)!;

        Assert.Equal(2, levels[0, 1]);
        Assert.InRange(Margins.Of(levels).Residual(totals), 0, 1e-12);
    }

    [Fact]
    public void Any_pattern_of_any_contrast_gives_levels_that_meet_their_totals_and_are_not_negative()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 40; trial++)
        {
            var count = random.Next(3, 20);
            var truth = new Matrix(count, count, [.. random.Sizes(count * count, 2).Select(
                (loan, cell) => cell % (count + 1) == 0 || random.Next(3) > 0 ? 0 : loan)]);
            var totals = Margins.Of(truth).Sums;

            var levels = Fit(totals, pattern: new Matrix(count, count, random.Sizes(count * count, 3)));

            Assert.NotNull(levels);
            Near.Equal(totals, Margins.Of(levels).Sums, 1e-9);
            Assert.False(levels.HasNegativeCell);
        }
    }

    private static Matrix? Fit(double[] totals, double? known = null, Matrix? pattern = null)
    {
        var count = totals.Length / 2;
        var (free, levels) = (new FreeCells(count, count, true, known is null ? [] : [1], [], []), new Matrix(count, count));
        var reference = new Reference(pattern, null, null);
        return Levels.Fit(reference, free, totals, known is { } value ? [value] : [], levels, CancellationToken.None) ? levels : null;
    }
}
