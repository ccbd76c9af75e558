using System.Buffers;
using SignedOT.Numerics.Couplings;

namespace SignedOT.Numerics.Solvers;

/// <summary>Solves a problem for every ε at once, and rebuilds couplings from stored potentials.</summary>
internal static class Solver
{
    /// <summary>The pieces that cannot balance to within the tolerance. A problem must have none to be solved.</summary>
    public static List<UnbalancedPiece> Infeasibilities(Problem problem, SolverOptions options)
    {
        var size = Math.Max(Vectors.LargestMagnitude(problem.Totals), Vectors.LargestMagnitude(problem.Known));
        return problem.Pieces.Unbalanced(problem.FreeTotals, Math.Max(options.Tolerance, 1e-12) * size);
    }

    /// <summary>The solution's matrices may live in <paramref name="scratch"/>.</summary>
    public static Solution Solve(Problem problem, SolverOptions options, Scratch scratch, CancellationToken cancellation)
    {
        if (HasClosedForm(problem, options))
        {
            var costPart = ClosedCostPart(problem);
            return new Solution(problem, ClosedForm.TotalsPart(problem, costPart), costPart);
        }

        var solver = new PartSolver(problem, options, scratch, cancellation);
        return new Solution(problem, solver.TotalsPart(), problem.Cost is null ? null : solver.CostPart());
    }

    /// <summary>Writes F(ε), with at most one transform pair.</summary>
    /// <returns>The same flows as a formula, where they have one. It has not been checked for accuracy.</returns>
    public static OuterSum? Rebuild(
        Problem problem, SolverOptions options, Potentials totalsPart, Potentials? costPart, double epsilon, Matrix flows)
    {
        var step = costPart is { Inert: false } ? 1 / epsilon : 0;
        if (HasClosedForm(problem, options))
        {
            var axes = ClosedForm.TotalsFlows(problem);
            Cells.Combine(axes, step == 0 ? null : ClosedCostPart(problem)!.Flows, step, flows);
            return step == 0 ? axes.AsOuterSum() : null;
        }

        if (problem.NarrowMap is { } map)
        {
            using var scratch = new Scratch();
            var cells = map.Flows(totalsPart, scratch);
            Cells.Combine(cells, null, 0, flows);
            return cells.Formula;
        }

        void Surplus(int i, Span<double> row)
        {
            totalsPart.Surplus(i, null, row);
            if (step != 0)
            {
                var buffer = ArrayPool<double>.Shared.Rent(row.Length);
                costPart!.Surplus(i, problem.Cost, buffer.AsSpan(0, row.Length));
                Vectors.AddScaled(row, step, buffer);
                ArrayPool<double>.Shared.Return(buffer);
            }
        }

        CouplingMap.Apply(problem, Surplus, totalsPart.Constant + (step * (costPart?.Constant ?? 0)), (i, row) =>
        {
            problem.Free.AddKnown(i, problem.Known, row);
            flows.SetRow(i, row);
        });
        return null;
    }

    /// <summary>φ and ψ with ε·Lπ = S∘(φ + ψ − c) and ψ of mean zero in each piece. NaN marks an entity that has none.</summary>
    public static (double[] Rows, double[] Columns) PotentialsAt(
        Problem problem, Potentials totalsPart, Potentials? costPart, double epsilon)
    {
        var potentials = costPart?.Sum() ?? new double[totalsPart.Values.Length];
        Vectors.AddScaled(potentials, epsilon, totalsPart.Sum());
        problem.Pieces.FixConstants(potentials);
        return (potentials[..problem.Rows], potentials[problem.Rows..]);
    }

    private static bool HasClosedForm(Problem problem, SolverOptions options) => options.Method == SolverMethod.Auto && problem.IsUnscaled;

    private static Part? ClosedCostPart(Problem problem) =>
        problem.Cost is null ? null : problem.SharedCostPart?.Invoke(problem) ?? ClosedForm.CostPart(problem);
}
