namespace SignedOT.Numerics.References;

/// <summary>
/// Says where one period's changes are likely to be. Growth that all share is in proportion to the pattern W. The rest gathers in the
/// large cells, and in the rows and columns whose totals moved most for their size.
/// </summary>
/// <param name="Changes">Of the totals, net of known cells: rows, then columns.</param>
/// <param name="VariancePower">The learned γ, where a cell's own variance is in proportion to W^γ.</param>
/// <param name="Strength">The reference's, since a start that is already good has more to lose.</param>
internal sealed record Movement(double[] Changes, double VariancePower, double Strength)
{
    /// <summary>Large entities count for more in what is a usual move. Not for all, or a handful would decide.</summary>
    public const double SizeWeight = 0.3;

    // As they do best on real panels of many kinds, and harm none.
    private const double Most = 0.8, Calm = 3;

    /// <summary>The share of a period's movement that is not common growth. Zero where nothing moved.</summary>
    /// <param name="surprises">The sum of the magnitudes of the totals' changes, each less its common growth.</param>
    /// <param name="growth">The sum of the changes, over both sides.</param>
    public static double OwnShare(double surprises, double growth) =>
        surprises * surprises is > 0 and var own ? own / (own + (growth * growth)) : 0;

    /// <summary>
    /// Turns W into W^(1 + k·(γ − 1)) ∘ (aᵢ·aⱼ)^k, where a is 3 + the square of a total's surprise over the usual one. k follows the
    /// square of the share of the movement that is not common growth, which a more uneven scale would misplace.
    /// </summary>
    public void Concentrate(Weights weights)
    {
        var (sizes, largest) = (weights.Sums(), Vectors.LargestMagnitude(Changes));
        var (whole, ones) = (Vectors.Sum(sizes), Vectors.Ones(sizes.Length));
        if (!double.IsNormal(whole) || !double.IsNormal(largest))
        {
            return;
        }

        var growth = Changes.Sum(change => change / largest);
        double[] surprises = [.. Changes.Zip(sizes, (change, size) => Math.Abs((change / largest) - (growth * (size / whole))))];
        var k = Most * Strength * Math.Pow(OwnShare(Vectors.Sum(surprises), growth), 2);
        weights.Rescale(ones.AsSpan(0, weights.Rows), ones.AsSpan(weights.Rows), 1 + (k * (Math.Clamp(VariancePower, 0.5, 2) - 1)));

        double[] scores = [.. surprises.Zip(weights.Sums(), (surprise, variance) => variance > 0 ? surprise / Math.Sqrt(variance) : 0)];
        Vectors.Raise(sizes, SizeWeight);
        if (Vectors.Dot(scores, sizes) / Vectors.Sum(sizes) is var usual && double.IsNormal(usual))
        {
            var factors = Array.ConvertAll(scores, score => Math.Pow(Calm + Math.Min(Math.Pow(score / usual, 2), 1e6), k));
            weights.Rescale(factors.AsSpan(0, weights.Rows), factors.AsSpan(weights.Rows), 1);
        }
    }
}
