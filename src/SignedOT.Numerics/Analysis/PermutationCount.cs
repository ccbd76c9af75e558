namespace SignedOT.Numerics.Analysis;

/// <summary>The p-value of a statistic: the share of the draws, the data among them, that reach it.</summary>
internal sealed class PermutationCount(double observed, double scale)
{
    /// <summary>A draw that equals the data, but was summed in another order, must count as reaching it.</summary>
    private readonly double _bar = observed - (1e-9 * scale);

    private int _draws = 1;
    private int _reached = 1;

    public double PValue => (double)_reached / _draws;

    /// <summary>Whether the p-value can still be at most <paramref name="level"/> once all the draws are in.</summary>
    public bool CanPass(double level, int permutations) => _reached / (permutations + 1.0) <= level;

    public void Add(double drawn)
    {
        _draws++;
        _reached += drawn >= _bar ? 1 : 0;
    }
}
