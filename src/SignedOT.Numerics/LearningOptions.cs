namespace SignedOT.Numerics;

/// <summary>How <see cref="PatternLearning"/> treats a panel.</summary>
public sealed record LearningOptions
{
    /// <summary>
    /// The power that the correction is raised to, from 0 to 1. The default is 1 with no pattern. It takes a pattern for an earlier true
    /// matrix: 0.15, and less while that matrix's totals still hold. About 0.4 suits a pattern made from distances.
    /// </summary>
    public double? Strength { get; init; }

    /// <summary>Rows and columns are different entities, even if there are as many of each.</summary>
    public bool TwoSided { get; init; }

    /// <summary>The sizes are the levels of the very totals that changed, in the same unit. That helps on a sparse network.</summary>
    public bool SizesAreLevels { get; init; }

    /// <summary>The same seed gives the same pattern.</summary>
    public int Seed { get; init; } = 1;
}
