namespace SignedOT.Reporting;

/// <summary>Shares and means in which NaN stands for a value that does not exist.</summary>
internal static class Shares
{
    /// <summary>Each part over their sum: NaN throughout where that is zero.</summary>
    public static double[] Of(IEnumerable<double> parts)
    {
        var values = parts.ToArray();
        var sum = values.Sum();
        return Array.ConvertAll(values, value => value / sum);
    }

    /// <summary>The mean of the values that exist.</summary>
    public static double Mean(this IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <summary>The middle one of the values that exist, and the lower of the two where their number is even.</summary>
    public static double Median(this IEnumerable<double> values) =>
        values.Where(double.IsFinite).Order().ToList() is { Count: > 0 } sorted ? sorted[(sorted.Count - 1) / 2] : double.NaN;
}
