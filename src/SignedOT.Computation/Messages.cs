using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Protocol;

namespace SignedOT.Computation;

/// <summary>Between the numerics' values and the messages that carry them.</summary>
internal static class Messages
{
    public static SolverOptions ToOptions(this SolveSettings settings) => new()
    {
        Method = settings.Solver switch
        {
            SolverKind.Auto => SolverMethod.Auto,
            SolverKind.ConjugateGradients => SolverMethod.ConjugateGradients,
            SolverKind.GaussSeidel => SolverMethod.GaussSeidel,
            SolverKind.Richardson => SolverMethod.Richardson,
            _ => throw new NotSupportedException($"This version does not know the solver {settings.Solver}."),
        },
        Tolerance = settings.Tolerance,
        MaxIterations = settings.MaxIterations,
    };

    public static Potentials ToNumerics(this PartPotentials part) =>
        new([.. part.Rows.AsSpan(), .. part.Columns.AsSpan()], part.Constant) { Inert = part.Inert, Refinement = [.. part.Refinement] };

    public static PartPotentials ToMessage(this Potentials potentials, int rows)
    {
        var part = new PartPotentials { Constant = potentials.Constant, Inert = potentials.Inert };
        part.Rows.AddSpan(potentials.Values.AsSpan(0, rows));
        part.Columns.AddSpan(potentials.Values.AsSpan(rows));
        part.Refinement.AddSpan(potentials.Refinement);
        return part;
    }

    public static SolvePoint ToMessage(this Figures figures, double tolerance, Score? score) => !figures.AreFinite
        ? new SolvePoint { Overflowed = true }
        : new SolvePoint
        {
            Converged = figures.Meet(tolerance),
            Objective = figures.Objective,
            Cost = figures.Cost,
            Energy = figures.Energy,
            Gross = figures.Gross,
            Residual = figures.Residual,
            DualityGap = figures.DualityGap,
            Scores = score?.ToMessage(),
        };

    public static Scores ToMessage(this Score score)
    {
        var scores = new Scores();
        if (score.Wape is { } wape)
        {
            scores.Wape = wape;
        }

        if (score.Cosine is { } cosine)
        {
            scores.Cosine = cosine;
        }

        if (score.SignAgreement is { } agreement)
        {
            scores.SignAgreement = agreement;
        }

        return scores;
    }
}
