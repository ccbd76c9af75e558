namespace SignedOT.Numerics.References;

/// <summary>
/// What flows would look like before the totals are seen. It gives the scale S, which is W^power with a mean square of 1.
/// </summary>
/// <param name="Pattern">Its magnitudes are used. Null stands for 1 everywhere.</param>
/// <param name="Sizes">Rows, then columns, to fit the pattern to. Null leaves the pattern as it stands.</param>
/// <param name="Power">Null for the default.</param>
internal sealed record Reference(Matrix? Pattern, double[]? Sizes, double? Power)
{
    /// <summary>What was learned, which multiplies the pattern.</summary>
    public Correction? Correction { get; init; }

    /// <summary>
    /// With what was learned, it shapes the scale to one period, unless a <see cref="Power"/> is given. Only under the local generator
    /// is the scale's square a variance, so the others do without it.
    /// </summary>
    public Movement? Movement { get; init; }

    /// <summary>The pattern's cells of one sign on the free cells, with the correction.</summary>
    public Weights Restricted(FreeCells free, PatternSign sign, Scratch scratch)
    {
        var weights = free.Restrict(Pattern, sign, scratch);
        return Correction?.Apply(weights) ?? weights;
    }

    /// <returns>The scale, and whether the fit failed, so that pattern ∘ (row size × column size) stands in for it.</returns>
    public (Weights Scale, bool Unfitted) Scale(FreeCells free, bool local, Scratch scratch, CancellationToken cancellation)
    {
        var (power, movement) = (Power ?? (local ? 0.5 : 0.75), local && Power is null ? Movement : null);
        var (weights, unfitted) = Raised(free, movement is null ? power : 1, scratch, cancellation);
        if (movement is not null)
        {
            movement.Concentrate(weights);
            weights.Rescale(free.RowPresence, free.ColumnPresence, power);
        }

        weights.Normalise(free.Count);
        return (weights, unfitted);
    }

    /// <returns>W^power, and whether the fit failed.</returns>
    public (Weights Weights, bool Unfitted) Raised(FreeCells free, double power, Scratch scratch, CancellationToken cancellation)
    {
        var weights = Restricted(free, PatternSign.Both, scratch);
        var unfitted = false;
        if (Sizes is not null)
        {
            var rows = Shares(Sizes.AsSpan(0, free.Rows), free.RowPresence);
            var columns = Shares(Sizes.AsSpan(free.Rows), free.ColumnPresence);
            var fit = new MaximumEntropy(weights, null, [.. rows, .. columns], cancellation);
            unfitted = !fit.Settled;

            // A learned pattern can have so much contrast that the sweeps run out, though it has a fit.
            if (unfitted && Correction is not null && Restricted(free, PatternSign.Both, scratch) is var again
                && TotalsSystem.Fit(again, [.. rows, .. columns], cancellation))
            {
                again.Rescale(free.RowPresence, free.ColumnPresence, power);
                return (again, false);
            }

            weights.Rescale(unfitted ? rows : fit.RowFactors, unfitted ? columns : fit.ColumnFactors, power);
        }
        else if (Pattern is not null)
        {
            weights.Rescale(free.RowPresence, free.ColumnPresence, power);
        }

        return (weights, unfitted);
    }

    /// <summary>As shares, both sides have the same sum, and the currency unit drops out.</summary>
    public static double[] Shares(ReadOnlySpan<double> sizes, double[] presence)
    {
        var shares = sizes.ToArray();
        Vectors.Multiply(shares, presence);
        if (Vectors.Sum(shares) is > 0 and var sum)
        {
            Vectors.Affine(shares, 1 / sum, shares);
        }

        return shares;
    }
}
