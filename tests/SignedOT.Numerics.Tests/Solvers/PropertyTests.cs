using SignedOT.Numerics.Generators;

namespace SignedOT.Numerics.Tests.Solvers;

public class PropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 25)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_flows_have_the_totals_and_the_reported_residual(int seed)
    {
        var problem = Draw(new Random(seed));

        foreach (var coupling in SignedTransport.SolveGrid(problem, [1e-3, 1, 1e3], null, TestContext.Current.CancellationToken))
        {
            Assert.True(coupling.Converged);
            Assert.InRange(Residual(problem, coupling.Flows), 0, 1e-10);
        }

        // Stopping early makes the residual large enough to compare, and a long grid takes the kernel's wide path.
        var early = new SolverOptions { MaxIterations = 1, Method = SolverMethod.Richardson };
        double[] grid = [.. Enumerable.Range(-9, 19).Select(k => Math.Pow(2, k))];
        foreach (var coupling in SignedTransport.SolveGrid(problem, grid, early, TestContext.Current.CancellationToken))
        {
            Assert.Equal(Residual(problem, coupling.Flows), coupling.Residual, 1e-12);
            Near.Equal(coupling.Flows.Values.ToArray().Sum(Math.Abs), coupling.Gross, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_dual_value_equals_the_objective(int seed)
    {
        var problem = Draw(new Random(seed));
        const double Epsilon = 0.3;

        var coupling = Solve(problem, Epsilon);

        var dual = Vectors.Dot([.. coupling.RowPotentials], [.. problem.RowTotals])
            + Vectors.Dot([.. coupling.ColumnPotentials], [.. problem.ColumnTotals]) - (Epsilon * coupling.Energy);
        var primal = Vectors.Dot(coupling.Flows.Values, problem.Cost!.Values) + (Epsilon * coupling.Energy);
        Assert.Equal(primal, dual, 1e-8 * (Math.Abs(coupling.Cost) + coupling.Energy));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Moving_every_entity_round_the_ring_moves_the_flows_with_them(int seed)
    {
        var random = new Random(seed);
        var problem = Draw(random) with { Generator = Generator.Laplacian().WithExponent(0.5 + random.NextDouble()) };
        var shift = random.Next(1, problem.RowTotals.Count);
        var moved = problem with
        {
            RowTotals = Turn(problem.RowTotals)!,
            ColumnTotals = Turn(problem.ColumnTotals)!,
            RowSizes = Turn(problem.RowSizes),
            ColumnSizes = Turn(problem.ColumnSizes),
            Cost = TurnBoth(problem.Cost!),
        };

        Near.Equal(TurnBoth(Solve(problem).Flows).Values, Solve(moved).Flows.Values, 1e-8);

        double[]? Turn(IReadOnlyList<double>? values) => values?.Select((_, k) => values[(k + shift) % values.Count]).ToArray();

        Matrix TurnBoth(Matrix matrix) => new(
            matrix.Rows,
            matrix.Columns,
            [.. Enumerable.Range(0, matrix.Rows).SelectMany(i => Turn(matrix.Row((i + shift) % matrix.Rows).ToArray())!)]);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_cost_that_depends_on_one_side_at_a_time_moves_nothing(int seed)
    {
        var random = new Random(seed);
        var problem = Draw(random);
        var (rows, columns) = (random.Normals(problem.RowTotals.Count), random.Normals(problem.ColumnTotals.Count));
        var cost = new Matrix(rows.Length, columns.Length, [.. rows.SelectMany(row => columns.Select(column => row + column))]);

        var coupling = Solve(problem with { Cost = cost }, 1e-12);

        Assert.True(coupling.Converged);
        Near.Equal(Solve(problem with { Cost = null }).Flows.Values, coupling.Flows.Values, 1e-12);
    }

    private static Coupling Solve(TransportProblem problem, double epsilon = 1) =>
        SignedTransport.Solve(problem, epsilon, null, TestContext.Current.CancellationToken);

    private static double Residual(TransportProblem problem, Matrix flows)
    {
        var lines = Enumerable.Range(0, flows.Rows).Select(i => flows.Row(i).ToArray())
            .Concat(Enumerable.Range(0, flows.Columns).Select(j => Enumerable.Range(0, flows.Rows).Select(i => flows[i, j]).ToArray()))
            .ToList();
        return lines.Zip(problem.RowTotals.Concat(problem.ColumnTotals), (line, total) => Math.Abs(line.Sum() - total)).Max()
            / lines.Max(line => line.Sum(Math.Abs));
    }

    private static TransportProblem Draw(Random random)
    {
        Generator[] generators =
            [Generator.Laplacian(), Generator.Path, Generator.Continuum(), Generator.Hypercube, Generator.Complete, Generator.Local];
        var (square, sized) = (random.Next(3) > 0, random.Next(2) > 0);
        var rows = random.Next(5, 70);
        var columns = square ? rows : random.Next(2, 70);
        var (p, q) = random.Totals(rows, columns);
        return new TransportProblem(p, q)
        {
            Cost = random.Normals(rows, columns),
            Generator = generators[random.Next(generators.Length)],
            ForbidSelfFlows = square && random.Next(2) > 0,
            RowSizes = sized ? random.Sizes(rows) : null,
            ColumnSizes = sized ? random.Sizes(columns) : null,
        };
    }
}
