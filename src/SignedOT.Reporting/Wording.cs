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

    /// <summary>With the decimals that suit the column's largest value, so that the digits line up.</summary>
    public static string InColumn(double value, double largest) => largest is >= 0.01 and < 1e12
        ? value.ToString($"N{Math.Max(0, 3 - (int)Math.Floor(Math.Log10(largest)))}", CultureInfo.InvariantCulture)
        : Number(value);

    /// <summary>Keeps a decimal where rounding would turn a part into nothing or everything.</summary>
    public static string Percent(double share) =>
        !double.IsFinite(share) ? "–"
        : share is > 1e-12 and < 0.0005 ? "under 0.1%"
        : Fixed(100 * share, share is (> 1e-12 and < 0.0995) or (>= 0.995 and < 1) ? 1 : 0) + "%";
}
