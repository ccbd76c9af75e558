using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.Learning;

public class PatternLearningTests
{
    private const int Banks = 10;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void It_finds_who_deals_with_whom_and_more_periods_tell_it_more()
    {
        var (few, many) = (Market(12), Market(120));

        var errors = new[] { null, Learn(few), Learn(many) }.Select(pattern => Error(many, pattern)).ToArray();

        Assert.True(errors[1] < 0.97 * errors[0] && errors[2] < 0.85 * errors[1], string.Join(", ", errors));
    }

    [Fact]
    public void The_seed_decides_the_pattern_and_the_unit_does_not()
    {
        var market = Market(6);
        var inCents = market.ConvertAll(period => period with
        {
            Totals = period.Totals with
            {
                RowTotals = [.. period.Totals.RowTotals.Select(total => 128 * total)],
                ColumnTotals = [.. period.Totals.ColumnTotals.Select(total => 128 * total)],
            },
        });

        var pattern = Learn(market).Values.ToArray();

        Assert.Equal(pattern, Learn(inCents).Values.ToArray());
        Assert.NotEqual(pattern, Learn(market, new() { Seed = 2 }).Values.ToArray());
        Assert.All(Learn(market, new() { Strength = 0 }).Values.ToArray(), cell => Assert.Equal(1, cell));
    }

    [Fact]
    public void Totals_that_never_move_leave_the_start_as_it_is_but_for_its_empty_cells()
    {
        var start = new Matrix(2, 2, [3, 0, 1, 4]);
        var still = new TransportProblem([0, 0], [0, 0]) { RowSizes = [1, 1], ColumnSizes = [1, 3], Pattern = start };

        var pattern = PatternLearning.Learn([still, still, still, still], null, Cancellation);

        Near.Equal([3, 0.001 * 8 * 0.5 * 0.75, 1, 4], pattern.Values, 1e-15);
    }

    [Fact]
    public void Too_few_periods_and_periods_without_sizes_are_refused()
    {
        var periods = Market(4).ConvertAll(period => period.Totals);

        Assert.Contains("at least 4", Refusal(periods[..3]), StringComparison.Ordinal);
        Assert.Contains("sizes", Refusal([.. periods, periods[0] with { RowSizes = null, ColumnSizes = null }]), StringComparison.Ordinal);

        static string Refusal(List<TransportProblem> periods) =>
            Assert.Throws<ArgumentException>(() => PatternLearning.Learn(periods, null, Cancellation)).Message;
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_pooled_pattern_acts_as_its_dense_matrix_does(bool hollow)
    {
        var random = new Random(4);
        int[] groups = [0, 2, 1, 2, 2, 2, 2];
        var correction = new Correction(groups, hollow ? groups : [1, 0, 2, 2, 2, 2, 2], new Matrix(3, 3, random.Sizes(9)));
        var (free, sizes, x) = (new FreeCells(7, 7, hollow, [], [4], [4]), random.Sizes(14, 0.3), random.Normals(14));
        using var scratch = new Scratch();

        var results = new[] { null, new Matrix(7, 7, Vectors.Ones(49)) }.Select(pattern =>
        {
            var reference = new Reference(pattern, sizes, null) { Correction = correction };
            var squares = reference.Scale(free, local: false, scratch, Cancellation).Scale.Squared(scratch);
            var (sums, row) = (new double[14], Vectors.Ones(7));
            squares.SumsOf(x, squares.Sums(), sums);
            squares.Weigh(3, row);
            return (Kind: squares.GetType(), Values: sums.Concat(row).Append(squares[1, 5]).ToArray());
        }).ToArray();

        Assert.Equal([typeof(PooledWeights), typeof(DenseWeights)], results.Select(result => result.Kind));
        Near.Equal(results[1].Values, results[0].Values, 1e-10);
    }

    private static Matrix Learn(List<Period> market, LearningOptions? options = null) =>
        PatternLearning.Learn(market.ConvertAll(period => period.Totals), options, Cancellation);

    private static double Error(List<Period> market, Matrix? pattern) => market.Average(period =>
        SignedTransport.Solve(period.Totals with { Pattern = pattern }, cancellation: Cancellation).Flows.Values.ToArray()
            .Zip(period.Flows, (estimate, truth) => Math.Abs(estimate - truth)).Sum() / period.Flows.Sum(Math.Abs));

    // Each bank lends to three others.
    private static List<Period> Market(int periods)
    {
        var random = new Random(1);
        var loans = Enumerable.Range(0, Banks * Banks)
            .Select(cell => (cell + Banks - (cell / Banks)) % Banks is 1 or 3 or 4 ? 1 + random.NextDouble() : 0).ToArray();
        return [.. Enumerable.Range(0, periods).Select(_ =>
        {
            double[] flows = [.. loans.Zip(random.Normals(loans.Length), (loan, growth) => 0.1 * loan * growth)];
            return new Period(flows, new TransportProblem(Lent(flows), Owed(flows))
            {
                Generator = Generator.Local,
                ForbidSelfFlows = true,
                RowSizes = Lent(loans),
                ColumnSizes = Owed(loans),
            });
        })];

        static double[] Lent(double[] cells) => [.. cells.Chunk(Banks).Select(row => row.Sum())];

        static double[] Owed(double[] cells) => [.. Enumerable.Range(0, Banks).Select(j => cells.Chunk(Banks).Sum(row => row[j]))];
    }

    private sealed record Period(double[] Flows, TransportProblem Totals);
}
