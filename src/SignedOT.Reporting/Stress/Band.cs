namespace SignedOT.Reporting.Stress;

/// <summary>The central share of some draws' values. Both ends are NaN where there are none.</summary>
internal readonly record struct Band(double Low, double High)
{
    public static Band None => new(double.NaN, double.NaN);

    /// <summary>Sorts the values, and interpolates between them as NumPy and R do by default.</summary>
    public static Band Of(Span<double> values, double level)
    {
        values.Sort();
        return values.IsEmpty ? None : new(Quantile(values, (1 - level) / 2), Quantile(values, (1 + level) / 2));
    }

    private static double Quantile(Span<double> sorted, double share)
    {
        var position = share * (sorted.Length - 1);
        var below = (int)position;
        return sorted[below] + ((position - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]));
    }
}
