using SignedOT.Numerics;
using SignedOT.Numerics.Solvers;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>Runs one period, generator and reference over the whole ε-grid.</summary>
internal static class SolveRunner
{
    public static SolveResult Run(TaskInputs inputs, SolveTask task, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var (settings, options) = (task.Settings, task.Settings.ToOptions());
        var (problem, unfitted) = inputs.Pose(task, scratch, cancellation);
        var result = new SolveResult { ReferenceUnfitted = unfitted };
        foreach (var piece in Solver.Infeasibilities(problem, options))
        {
            result.Imbalances.Add(new Imbalance { Rows = { piece.Rows }, Columns = { piece.Columns }, Amount = piece.Amount });
        }

        if (result.Imbalances.Count > 0)
        {
            return result;
        }

        var solution = Solver.Solve(problem, options, scratch, cancellation);
        var factor = settings.RelativeEpsilon ? solution.BalancingEpsilon : 1;
        var (power, energy) = solution.Bands(inputs.Bands(settings, problem.Rows, problem.Columns));
        var (totalsPart, costPart) = (solution.TotalsPart.Potentials, solution.CostPart?.Potentials);
        result.Iterations = solution.Iterations;
        if (!AreFinite(power, energy, totalsPart.Sum(), costPart?.Sum() ?? [], [factor, 1 / factor]))
        {
            return result;
        }

        result.Potentials = new SolvePotentials
        {
            TotalsPart = totalsPart.ToMessage(problem.Rows),
            CostPart = costPart?.ToMessage(problem.Rows),
            EpsilonFactor = factor,
        };
        result.BandPower.AddSpan(power);
        result.BandEnergy.AddSpan(energy);

        var epsilons = new double[settings.Epsilons.Count];
        Vectors.Affine(epsilons, factor, settings.Epsilons.AsSpan());
        var figures = solution.At(epsilons, cancellation);
        var scores = task.Period.ObservedEnd is null ? null : solution.Scores(epsilons, inputs.ObservedRows(task.Period));
        for (var k = 0; k < figures.Length; k++)
        {
            result.Points.Add(figures[k].ToMessage(options.Tolerance, scores?[k]));
        }

        return result;
    }

    private static bool AreFinite(params double[][] vectors) =>
        Array.TrueForAll(vectors, values => double.IsFinite(Vectors.LargestMagnitude(values)));
}
