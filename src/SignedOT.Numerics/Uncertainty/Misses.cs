namespace SignedOT.Numerics.Uncertainty;

/// <summary>
/// Counts cells by how much wider their interval had to be to hold the truth. That gives the coverage at every such factor.
/// </summary>
internal sealed class Misses
{
    /// <summary>The position of the factor 1.</summary>
    public const int AsItIs = 8 * StepsToDouble;

    private const int StepsToDouble = 16;

    // Fewer cells than this say too little of a quantile to change a width by.
    private const int FewestCells = 20;

    /// <summary>One for each <see cref="Factor"/>, and a last one for the cells that no factor helps.</summary>
    public long[] Counts { get; } = new long[(2 * AsItIs) + 2];

    public long Cells => Counts.Sum();

    public static double Factor(int position) => Math.Pow(2, (double)(position - AsItIs) / StepsToDouble);

    public void Add(double error, double halfWidth) => Counts[error == 0
        ? 0
        : (int)Math.Clamp(Math.Ceiling(StepsToDouble * Math.Log2(error / halfWidth)) + AsItIs, 0, Counts.Length - 1)]++;

    public void Add(IEnumerable<long> counts)
    {
        foreach (var (position, count) in counts.Index())
        {
            Counts[position] += count;
        }
    }

    /// <summary>The share of the cells that are covered at the factor in this position. Null where there are none.</summary>
    public double? Coverage(int position) => Cells > 0 ? (double)Counts[..(position + 1)].Sum() / Cells : null;

    /// <summary>The position of the least factor that covers this share of the cells.</summary>
    public int Calibrated(double level) => Cells < FewestCells
        ? AsItIs
        : Enumerable.Range(0, Counts.Length - 1).FirstOrDefault(position => Coverage(position) >= level, AsItIs);
}
