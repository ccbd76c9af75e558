using System.Globalization;

namespace SignedOT.Reporting;

/// <summary>Numbers and lists as a sentence gives them.</summary>
internal static class Wording
{
    public static string Count(long count, string noun, string? plural = null) =>
        $"{count:N0} {(count == 1 ? noun : plural ?? noun + "s")}";

    /// <summary>"A, B and C", or "A, B, C and 9 more".</summary>
    public static string List(IEnumerable<string> items, int most = 6)
    {
        var all = items.ToList();
        return all.Count <= 1 ? string.Concat(all)
            : all.Count > most + 1 ? $"{string.Join(", ", all.Take(most))} and {all.Count - most:N0} more"
            : $"{string.Join(", ", all.SkipLast(1))} and {all[^1]}";
    }

    /// <summary>About four digits, with an exponent only for the very large and the very small.</summary>
    public static string Number(double value) => !double.IsFinite(value) ? "–" : value.ToString(
        Math.Abs(value) switch
        {
            0 => "0",
            < 1e-4 or >= 1e12 => "0.###e0",
            < 1000 => "G4",
            _ => "N0",
        },
        CultureInfo.InvariantCulture);

    public static string Fixed(double value, int decimals = 3) =>
        Math.Abs(value) < 1000 ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture) : Number(value);

    /// <summary>Keeps a decimal where rounding would turn a part into nothing or everything.</summary>
    public static string Percent(double share) =>
        double.IsFinite(share) ? Fixed(100 * share, Math.Abs(share) is (> 0 and < 0.0995) or (>= 0.995 and < 1) ? 1 : 0) + "%" : "–";
}
