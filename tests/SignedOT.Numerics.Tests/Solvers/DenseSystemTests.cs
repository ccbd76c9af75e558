using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Tests.Solvers;

public class DenseSystemTests
{
    private static readonly string[] Generators =
    [
        "laplacian", "path", "complete", "local", "continuum", "symbol", "torus", "continuum-torus", "hypercube", "graph",
        "half-path", "steep-ring",
    ];

    public static MatrixTheoryData<string, string> Models =>
        new(Generators, ["uniform", "no-self-flows", "size", "size-with-self-flows", "irregular"]);

    public static MatrixTheoryData<string, string, SolverMethod> Methods => new(
        ["laplacian", "path", "complete", "local"],
        ["uniform", "size", "irregular"],
        [SolverMethod.ConjugateGradients, SolverMethod.GaussSeidel, SolverMethod.Richardson]);

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_generator_and_reference_agrees_with_the_dense_system(string generator, string model) =>
        Compare(generator, generator, 8, 8, model, SolverMethod.Auto);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_agrees_with_the_dense_system(string generator, string model, SolverMethod method) =>
        Compare(generator, generator, 7, 7, model, method);

    [Theory]
    [InlineData("path", "complete", "uniform")]
    [InlineData("graph", "laplacian", "uniform")]
    [InlineData("local", "local", "uniform")]
    [InlineData("complete", "complete", "size-with-self-flows")]
    [InlineData("hypercube", "half-path", "size-with-self-flows")]
    public void The_two_sides_may_differ_in_size_and_generator(string rows, string columns, string model) =>
        Compare(rows, columns, 6, 11, model, SolverMethod.Auto);

    private static void Compare(string rowName, string columnName, int rows, int columns, string model, SolverMethod method)
    {
        using var scratch = new Scratch();
        var (rowSide, columnSide) = (DenseSystem.Side(rowName, rows), DenseSystem.Side(columnName, columns));
        var space = new ModeSpace(rowSide.Fast, rowName == columnName ? rowSide.Fast : columnSide.Fast, rows, columns);
        var problem = Pose(space, rows, columns, model, scratch);
        var options = new SolverOptions { Method = method };
        double[] epsilons = [0.05, 20];

        var solution = Solver.Solve(problem, options, scratch, CancellationToken.None);

        foreach (var (epsilon, figures) in epsilons.Zip(solution.At(epsilons, CancellationToken.None)))
        {
            var (flows, energy, gradient) = DenseSystem.Solve(problem, rowSide.Matrix, columnSide.Matrix, epsilon);
            Assert.True(figures.Meet(options.Tolerance), $"The residual is {figures.Residual} after {solution.Iterations} steps");
            Near.Equal(flows.Values, solution.Flows(epsilon).Values, 1e-8, "The coupling");
            Near.Equal(energy, figures.Energy, 1e-8, "The energy");
            Near.Equal(Vectors.Dot(flows.Values, problem.Cost!.Values), figures.Cost, 1e-7, "The cost");
            Near.Equal(flows.Values.ToArray().Sum(Math.Abs), figures.Gross, 1e-8, "The gross flow");
            Assert.InRange(Math.Abs(figures.DualityGap), 0, 1e-8 * (Math.Abs(figures.Cost) + (epsilon * energy)));

            var rebuilt = new Matrix(rows, columns);
            Solver.Rebuild(problem, options, solution.TotalsPart.Potentials, solution.CostPart!.Potentials, epsilon, rebuilt);
            Near.Equal(flows.Values, rebuilt.Values, 1e-8, "The rebuilt coupling");

            var (phi, psi) = Solver.PotentialsAt(problem, solution.TotalsPart.Potentials, solution.CostPart.Potentials, epsilon);
            var surplus = from i in Enumerable.Range(0, rows)
                          from j in Enumerable.Range(0, columns)
                          select problem.Scale[i, j] > 0 ? problem.Scale[i, j] * (phi[i] + psi[j] - problem.Cost[i, j]) : 0;
            Near.Equal(gradient.Values, [.. surplus], 1e-7, "S∘(φ + ψ − c)");
            Assert.Equal(0, psi.Where(double.IsFinite).Average(), 1e-9);
        }
    }

    // The irregular model has everything at once: a pattern, known cells, an absent entity, and borrowers of size zero.
    private static Problem Pose(ModeSpace space, int rows, int columns, string model, Scratch scratch)
    {
        var random = new Random(11);
        var irregular = model == "irregular";
        int[] absent = irregular ? [2] : [];
        var free = new FreeCells(
            rows, columns, model is not ("uniform" or "size-with-self-flows"), irregular ? [1, columns + 3] : [], absent, absent);
        var sizes = model is "uniform" or "no-self-flows" ? null : random.Sizes(rows + columns, 0.5);
        if (irregular)
        {
            sizes![^1] = sizes[^2] = 0;
        }

        var (scale, _) =
            new Reference(irregular ? random.Links(rows) : null, sizes, null).Scale(free, space.IsLocal, scratch, CancellationToken.None);
        var (known, totals) = (random.Normals(free.KnownCells.Length), new double[rows + columns]);
        for (var i = 0; i < rows; i++)
        {
            var row = random.Normals(columns);
            scale.Weigh(i, row);
            free.AddKnown(i, known, row);
            totals[i] = row.Sum();
            Vectors.AddScaled(totals.AsSpan(rows), 1, row);
        }

        return new Problem(space, free, scale, totals, known, random.Normals(rows, columns));
    }
}
