using System.Globalization;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;
using SignedOT.Tests;

namespace SignedOT.Numerics.Tests.References;

public class MaximumEntropyTests
{
    [Fact]
    public void The_published_seven_bank_example_is_reproduced_to_its_two_decimals()
    {
        double[] totals = [.. Column("seven-banks-totals.csv", 1), .. Column("seven-banks-totals.csv", 2)];

        var fitted = Fit(null, new FreeCells(7, 7, true, [], [], []), totals);

        Assert.Equal(Column("seven-banks-max-entropy.csv", 2), fitted.Values.ToArray().Select(value => Math.Round(value, 2)));
    }

    [Fact]
    public void The_published_GRAS_example_is_reproduced()
    {
        var fitted =
            Fit(new Matrix(3, 4, Column("gras-prior.csv", 2)), new FreeCells(3, 4, false, [], [], []), Column("gras-totals.csv", 2));

        Near.Equal(Column("gras-expected.csv", 2), fitted.Values, 1e-6);
    }

    [Fact]
    public void A_signed_pattern_is_scaled_back_to_the_matrix_that_it_came_from()
    {
        var random = new Random(1);
        var (pattern, truth) = (random.Normals(6, 9), new Matrix(6, 9));
        var (a, b) = (random.Sizes(6, 0.3), random.Sizes(9, 0.3));
        for (var cell = 0; cell < 54; cell++)
        {
            truth.Values[cell] = pattern.Values[cell] * Math.Pow(a[cell / 9] * b[cell % 9], Math.Sign(pattern.Values[cell]));
        }

        var fitted = Fit(pattern, new FreeCells(6, 9, false, [], [], []), Margins.Of(truth).Sums);

        Near.Equal(truth.Values, fitted.Values, 1e-10);
    }

    [Theory]
    [InlineData(false, null, 0.75)]
    [InlineData(true, null, 0.5)]
    [InlineData(false, 1.3, 1.3)]
    public void The_scale_is_a_power_of_the_fitted_reference_with_a_mean_square_of_one(bool local, double? power, double expectedPower)
    {
        using var scratch = new Scratch();
        var random = new Random(2);
        var free = new FreeCells(9, 9, true, [5], [], []);
        double[] rows = random.Sizes(9, 0.4), columns = random.Sizes(9, 0.4);

        var (scale, unfitted) =
            new Reference(random.Links(9), [.. rows, .. columns], power).Scale(free, local, scratch, CancellationToken.None);

        Assert.False(unfitted);
        Assert.Equal((0, 0), (scale[0, 5], scale[4, 4]));
        Near.Equal(81 - 9 - 1, scale.Squared(scratch).Sums()[..9].Sum(), 1e-12);
        scale.Rescale(free.RowPresence, free.ColumnPresence, 1 / expectedPower);
        var sums = scale.Sums();
        Near.Equal([.. Shares(rows), .. Shares(columns)], [.. Shares(sums[..9]), .. Shares(sums[9..])], 1e-10);

        static IEnumerable<double> Shares(double[] values) => values.Select(value => value / values.Sum());
    }

    private static Matrix Fit(Matrix? pattern, FreeCells free, double[] totals)
    {
        using var scratch = new Scratch();
        var fitted = new Matrix(free.Rows, free.Columns);
        var baseline = new Baseline(new Reference(pattern, null, null), free, scratch);
        Assert.True(baseline.AddFit(totals, [], 1, fitted, CancellationToken.None).Settled);
        return fitted;
    }

    private static double[] Column(string file, int column) =>
        [.. File.ReadLines(Prerequisite.SharedData($"worked/{file}")).Skip(1)
            .Select(line => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture))];
}
