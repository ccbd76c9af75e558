using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Tests.Solvers;

public class HardProblemTests
{
    private static readonly double[] ExtremeEpsilons = [1e-12, 1e-6, 1, 1e6, 1e12];

    public static TheoryData<string> Generators => ["local", "complete", "path", "half-path", "laplacian", "steep-ring"];

    [Theory]
    [MemberData(nameof(Generators))]
    public void Zero_totals_give_zero_flows(string generator)
    {
        var coupling =
            Solve(Sized(generator, [1, 2, 3, 2], [2, 2, 1, 3]) with { RowTotals = new double[4], ColumnTotals = new double[4] })[0];

        Assert.Equal((true, 0, 0), (coupling.Converged, coupling.Gross, coupling.Residual));
    }

    [Theory]
    [MemberData(nameof(Generators))]
    public void Sizes_may_span_twelve_orders_of_magnitude(string generator)
    {
        var random = new Random(1);
        double[] sizes = [.. Enumerable.Range(0, 120).Select(k => Math.Pow(10, 12 - (k * 12 / 119.0)))];
        double[] shuffled = [.. sizes];
        random.Shuffle(shuffled);

        foreach (var problem in new[] { Sized(generator, sizes, sizes), Sized(generator, shuffled, shuffled) })
        {
            Assert.All(Solve(problem with { Cost = random.Normals(120, 120) }), Converged);
        }
    }

    [Theory]
    [MemberData(nameof(Generators))]
    public void An_entity_larger_than_all_others_together_is_solved_with_an_unfitted_reference(string generator)
    {
        double[] sizes = [1e6, .. new Random(2).Sizes(30)];

        var couplings = Solve(Sized(generator, sizes, sizes) with { Cost = new Random(3).Normals(31, 31) });

        Assert.All(couplings, Converged);
        Assert.False(couplings[0].ReferenceFitted);
    }

    [Theory]
    [MemberData(nameof(Generators))]
    public void Two_entities_that_cannot_lend_to_themselves_have_one_coupling_at_any_epsilon(string generator)
    {
        var problem = Sized(generator, [3, 1], [1, 3]) with
        {
            RowTotals = [5, -2],
            ColumnTotals = [-2, 5],
            Cost = new Matrix(2, 2, [0, 0.3, 0.7, 0]),
        };

        Assert.All(Solve(problem), coupling => Near.Equal([0, 5, -2, 0], coupling.Flows.Values, 1e-10));
    }

    [Theory]
    [InlineData("local")]
    [InlineData("path")]
    [InlineData("half-path")]
    public void Mostly_zero_liabilities_take_few_steps(string generator)
    {
        var random = new Random(4);
        double[] assets = [.. random.Sizes(700, 2).OrderDescending().Select(size => random.NextDouble() < 0.01 ? 0 : size)];
        double[] liabilities = [.. assets.Select(size => random.NextDouble() < 0.72 ? 0 : size * random.Sizes(1)[0])];

        var coupling = Solve(Sized(generator, assets, liabilities))[0];

        Converged(coupling);
        Assert.InRange(coupling.Iterations, 1, 25);
        Assert.Equal(liabilities.Select(size => size == 0), coupling.ColumnPotentials.Select(double.IsNaN));
    }

    [Theory]
    [InlineData("path", true)]
    [InlineData("laplacian", true)]
    [InlineData("continuum", false)]
    [InlineData("complete", true)]
    [InlineData("local", true)]
    public void The_shortcuts_apply_the_same_operator_as_the_transforms(string generator, bool hollow)
    {
        const int Count = 531;
        using var scratch = new Scratch();
        var (random, side) = (new Random(5), DenseSystem.Side(generator, 2).Fast);
        var scale = new OuterWeights(random.Sizes(Count), random.Sizes(Count), hollow);
        var free = new FreeCells(Count, Count, hollow, [], [], []);
        var problem = new Problem(new ModeSpace(side, side, Count, Count), free, scale, new double[2 * Count], [], null);
        double[] potentials = random.Normals(2 * Count), expected = new double[2 * Count], actual = new double[2 * Count];

        var shortcut = TotalsOperator.For(problem, scratch);
        shortcut.Apply(potentials, actual);

        new TransformOperator(problem).Apply(potentials, expected);
        Assert.IsNotType<TransformOperator>(shortcut);
        Near.Equal(expected, actual, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Generators))]
    public void With_no_scale_Gauss_Seidel_ends_after_one_sweep(string generator)
    {
        var (rows, columns) = new Random(6).Totals(9, 9);
        var problem = new TransportProblem(rows, columns) { Generator = DenseSystem.Side(generator, 9).Fast };

        var coupling = Solve(problem, new SolverOptions { Method = SolverMethod.GaussSeidel })[0];

        Assert.Equal((true, 1), (coupling.Converged, coupling.Iterations));
    }

    [Fact]
    public void Richardson_contracts_at_the_optimal_rate()
    {
        // On a ring of 6 the multipliers run from 1 to 4, so each step multiplies the error by (4 − 1)/(4 + 1).
        var (rows, columns) = new Random(7).Totals(6, 6);

        var coupling = Solve(new TransportProblem(rows, columns), new SolverOptions { Method = SolverMethod.Richardson })[0];

        Converged(coupling);
        Assert.InRange(coupling.Iterations, 44, Math.Ceiling(Math.Log(1e-11) / Math.Log(0.6)));
    }

    [Theory]
    [InlineData(SolverMethod.ConjugateGradients)]
    [InlineData(SolverMethod.GaussSeidel)]
    [InlineData(SolverMethod.Richardson)]
    public void A_solve_that_reaches_the_cap_says_so_with_finite_figures(SolverMethod method)
    {
        var sizes = new Random(8).Sizes(12);

        var coupling = Solve(Sized("path", sizes, sizes), new SolverOptions { Method = method, MaxIterations = 2 })[2];

        Assert.Equal((false, 2), (coupling.Converged, coupling.Iterations));
        Assert.InRange(coupling.Residual, 1e-9, 10);
    }

    [Fact]
    public void A_tolerance_below_rounding_ends_soon_and_unconverged()
    {
        var sizes = new Random(9).Sizes(40);

        var coupling = Solve(Sized("path", sizes, sizes), new SolverOptions { Tolerance = 1e-30 })[2];

        Assert.False(coupling.Converged);
        Assert.InRange(coupling.Residual, 0, 1e-13);
        Assert.InRange(coupling.Iterations, 1, 200);
    }

    [Fact]
    public void An_infeasible_problem_names_the_entities_and_the_amount()
    {
        var problem = new TransportProblem([1, 2, 4], [5, 1, 1]) { Pattern = new Matrix(3, 3, [1, 1, 0, 1, 1, 0, 0, 0, 1]) };

        var error = Assert.Throws<ArgumentException>(() => Solve(problem));

        Assert.Contains("Rows [0, 1] less columns [0, 1] total -3", error.Message, StringComparison.Ordinal);
    }

    private static void Converged(Coupling coupling) =>
        Assert.True(coupling.Converged, $"The residual is {coupling.Residual} after {coupling.Iterations} steps");

    private static IReadOnlyList<Coupling> Solve(TransportProblem problem, SolverOptions? options = null) =>
        SignedTransport.SolveGrid(problem, ExtremeEpsilons, options, TestContext.Current.CancellationToken);

    // Every entity's totals change by a few per cent of its size.
    private static TransportProblem Sized(string generator, double[] rowSizes, double[] columnSizes)
    {
        var random = new Random(rowSizes.Length);
        double[] rows = [.. rowSizes.Select(size => 0.05 * size * random.Normals(1)[0])];
        double[] columns = [.. columnSizes.Select(size => 0.05 * size * random.Normals(1)[0])];
        Vectors.AddScaled(columns, (rows.Sum() - columns.Sum()) / columnSizes.Sum(), columnSizes);
        return new TransportProblem(rows, columns)
        {
            Generator = DenseSystem.Side(generator, 2).Fast,
            ForbidSelfFlows = true,
            RowSizes = rowSizes,
            ColumnSizes = columnSizes,
        };
    }
}
