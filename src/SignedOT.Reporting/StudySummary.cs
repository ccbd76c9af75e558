namespace SignedOT.Reporting;

/// <summary>How a whole study ended, whatever the filters. A solve is one period, generator, reference and epsilon.</summary>
/// <param name="Counts">The solves by how they ended.</param>
/// <param name="Lines">The closing summary, which quotes users' labels as they are. It leaves out the plan's own notices.</param>
internal sealed record StudySummary(SolveCounts Counts, IReadOnlyList<string> Lines)
{
    /// <summary>The names of the files and folders that an export wrote.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>False where the exit code should be 1.</summary>
    public bool Succeeded => Counts.Converged == Counts.Solves && Counts.OtherFailedTasks == 0;
}

/// <summary>The solves by status, with the number of baselines and statistics that failed.</summary>
internal sealed record SolveCounts(long Converged, long Unconverged, long Infeasible, long Failed, long Pending, int OtherFailedTasks)
{
    public long Solves => Converged + Unconverged + Infeasible + Failed + Pending;
}
