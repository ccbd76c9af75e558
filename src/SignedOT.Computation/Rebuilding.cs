using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Solvers;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>The matrices that are never stored, made again from a task and its result. Epsilons are as the study gives them.</summary>
internal static class Rebuilding
{
    public static void Coupling(this TaskInputs inputs, SolveTask task, SolvePotentials potentials, double epsilon, Matrix destination)
    {
        using var scratch = new Scratch();
        Rebuild(inputs.Pose(task, scratch, CancellationToken.None).Problem, task, potentials, epsilon, destination);
    }

    /// <summary>Both from one fit of the reference, which is the costly step where its pattern is dense.</summary>
    /// <returns>φ and ψ, where NaN marks an entity that has no potential, and the flows' unchecked formula if they have one.</returns>
    public static ((double[] Rows, double[] Columns) Potentials, OuterSum? Formula) CouplingAndPotentials(
        this TaskInputs inputs, SolveTask task, SolvePotentials potentials, double epsilon, Matrix destination)
    {
        using var scratch = new Scratch();
        var (problem, _) = inputs.Pose(task, scratch, CancellationToken.None);
        var formula = Rebuild(problem, task, potentials, epsilon, destination);
        var (first, second) = (potentials.TotalsPart.ToNumerics(), potentials.CostPart?.ToNumerics());
        return (Solver.PotentialsAt(problem, first, second, epsilon * potentials.EpsilonFactor), formula);
    }

    /// <summary>The observed change over a period.</summary>
    public static void Observed(this TaskInputs inputs, PeriodInputs period, Matrix destination)
    {
        var observed = inputs.ObservedRows(period);
        for (var i = 0; i < destination.Rows; i++)
        {
            observed(i, destination.Row(i));
        }
    }

    /// <summary>
    /// Adds the baseline's estimate of the levels at a period's start, known cells included. Where its fit fails, the nearest it got.
    /// </summary>
    public static void AddStartLevels(this TaskInputs inputs, PeriodInputs period, ReferenceSpec reference, Matrix destination)
    {
        using var scratch = new Scratch();
        var (totals, known) = PeriodTotals.Read(inputs.Period(period).Start);
        inputs.Baseline(period, reference, scratch).AddFit(totals, known, 1, destination, CancellationToken.None);
    }

    private static OuterSum? Rebuild(Problem problem, SolveTask task, SolvePotentials potentials, double epsilon, Matrix destination)
    {
        var (first, second) = (potentials.TotalsPart.ToNumerics(), potentials.CostPart?.ToNumerics());
        return Solver.Rebuild(problem, task.Settings.ToOptions(), first, second, epsilon * potentials.EpsilonFactor, destination);
    }
}
