using SignedOT.Protocol;

namespace SignedOT.Reporting;

internal enum SolveStatus
{
    Converged,

    /// <summary>It has a coupling, which misses the totals by more than the tolerance.</summary>
    Unconverged,

    /// <summary>The arithmetic overflowed, so it has no coupling. Counted among the unconverged.</summary>
    Overflowed,
    Infeasible,
    Failed,
    Pending,
}

internal static class SolveStatuses
{
    public static bool IsSolve(this TaskOutcome outcome) => !outcome.Label.HasBaseline;

    public static SolveStatus Status(this TaskOutcome outcome, int epsilon) => outcome.Result?.Solve switch
    {
        null => outcome.Failure is null ? SolveStatus.Pending : SolveStatus.Failed,
        { Imbalances.Count: > 0 } => SolveStatus.Infeasible,
        var solve when solve.Potentials is null || solve.Points[epsilon].Overflowed => SolveStatus.Overflowed,
        var solve => solve.Points[epsilon].Converged ? SolveStatus.Converged : SolveStatus.Unconverged,
    };

    public static bool HasCoupling(this TaskOutcome outcome, int epsilon) =>
        outcome.Status(epsilon) is SolveStatus.Converged or SolveStatus.Unconverged;
}
