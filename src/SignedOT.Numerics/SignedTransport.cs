using System.Globalization;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics;

/// <summary>Estimates signed flows from their totals: the matrix with those totals that minimises cost + ε·energy.</summary>
public static class SignedTransport
{
    /// <summary>Solves at one ε. With no cost, ε changes nothing but the objective and the potentials.</summary>
    /// <exception cref="ArgumentException">The problem is malformed, or no matrix on its open cells has its totals.</exception>
    public static Coupling Solve(
        TransportProblem problem, double epsilon = 1, SolverOptions? options = null, CancellationToken cancellation = default) =>
        SolveGrid(problem, [epsilon], options, cancellation)[0];

    /// <summary>Solves at every ε of a grid, which takes two solves however long the grid is.</summary>
    /// <exception cref="ArgumentException">The problem is malformed, or no matrix on its open cells has its totals.</exception>
    public static IReadOnlyList<Coupling> SolveGrid(
        TransportProblem problem, IReadOnlyList<double> epsilons, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SolverOptions();
        Check(problem, epsilons, options);
        var (rows, columns) = (problem.RowTotals.Count, problem.ColumnTotals.Count);
        var space = new ModeSpace(problem.Generator, problem.ColumnGenerator ?? problem.Generator, rows, columns);
        var free = new FreeCells(rows, columns, problem.ForbidSelfFlows, [], [], []);
        var reference = new Reference(
            problem.Pattern, problem.RowSizes is null ? null : [.. problem.RowSizes, .. problem.ColumnSizes!], problem.Power);

        using var scratch = new Scratch();
        var (scale, unfitted) = reference.Scale(free, space.IsLocal, scratch, cancellation);
        var posed = new Problem(space, free, scale, [.. problem.RowTotals, .. problem.ColumnTotals], [], problem.Cost);
        if (Solver.Infeasibilities(posed, options) is [var piece, ..])
        {
            var amount = piece.Amount.ToString(CultureInfo.InvariantCulture);
            throw new ArgumentException(
                $"Rows {List(piece.Rows)} less columns {List(piece.Columns)} total {amount}, "
                + "but no open cell links them to the others, so they must total zero.",
                nameof(problem));
        }

        var solution = Solver.Solve(posed, options, scratch, cancellation);
        return [.. solution.At([.. epsilons], cancellation).Zip(epsilons, (figures, epsilon) =>
        {
            var (phi, psi) = Solver.PotentialsAt(posed, solution.TotalsPart.Potentials, solution.CostPart?.Potentials, epsilon);
            return new Coupling(solution.Flows(epsilon), phi, psi)
            {
                Objective = figures.Objective,
                Cost = figures.Cost,
                Energy = figures.Energy,
                Gross = figures.Gross,
                Residual = figures.Residual,
                DualityGap = figures.DualityGap,
                Converged = figures.Meet(options.Tolerance),
                Iterations = solution.Iterations,
                ReferenceFitted = !unfitted,
            };
        })];
    }

    private static string List(int[] entities) => $"[{string.Join(", ", entities.Take(8))}{(entities.Length > 8 ? ", …" : "")}]";

    private static void Check(TransportProblem problem, IReadOnlyList<double> epsilons, SolverOptions options)
    {
        Require.WellFormed(problem);
        Require.That(epsilons.All(Require.IsPositive), "Every epsilon must be positive and finite.");
        Require.That(
            Require.IsPositive(options.Tolerance) && options.MaxIterations > 0, "The tolerance and the most iterations must be positive.");
    }
}
