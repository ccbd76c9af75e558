using System.Globalization;

namespace SignedOT.Protocol;

/// <summary>Users' values and counts, as messages show them.</summary>
internal static class Phrase
{
    private const int LongestValue = 60;

    /// <summary>In quotes, cut short, and with nothing that a terminal would act on.</summary>
    public static string Quote(string text) => Quote(text, LongestValue);

    public static string Quote(string text, int longest)
    {
        var shown = text.Length <= longest ? text : text[..(longest - (char.IsLowSurrogate(text[longest]) ? 1 : 0))] + "…";
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? $"\\x{(int)letter:x2}" : letter.ToString()))}'";
    }

    public static string Labels(IEnumerable<string> labels, int shown = 5) => List(labels.Select(label => Quote(label)), shown);

    public static string List(IEnumerable<string> items, int shown = 5)
    {
        var all = items.ToList();
        return all.Count > shown ? $"{string.Join(", ", all.Take(shown))} and {Whole(all.Count - shown)} more" : Join(all, "and");
    }

    public static string Either(IEnumerable<string> choices) => Join([.. choices], "or");

    public static string Count(long count, string noun) =>
        $"{Whole(count)} {(count == 1 ? noun : noun.EndsWith("ty", StringComparison.Ordinal) ? noun[..^1] + "ies" : noun + "s")}";

    public static string Whole(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Number(double number) =>
        number.ToString(Math.Abs(number) is >= 1e6 and < 1e15 ? "F0" : "G6", CultureInfo.InvariantCulture);

    public static string Percent(double share) => (100 * share).ToString("G3", CultureInfo.InvariantCulture) + "%";

    /// <returns>A sentence, with a space before it, that offers the candidate nearest to a slip of the keys; or nothing.</returns>
    public static string Suggestion(string typed, IEnumerable<string> candidates)
    {
        var word = typed[..Math.Min(typed.Length, LongestValue)].ToUpperInvariant();
        var (nearest, least) = ("", 2 + (word.Length / 4));
        foreach (var candidate in candidates.Where(candidate => candidate.Length <= LongestValue))
        {
            if (EditDistance(word, candidate.ToUpperInvariant()) is var distance && distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest == "" ? "" : $" Did you mean {Quote(nearest)}?";
    }

    private static string Join(List<string> items, string last) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items[..^1])} {last} {items[^1]}";

    private static int EditDistance(string first, string second)
    {
        var row = Enumerable.Range(0, second.Length + 1).ToArray();
        foreach (var letter in first)
        {
            var diagonal = row[0]++;
            for (var k = 1; k < row.Length; k++)
            {
                (diagonal, row[k]) = (row[k], Math.Min(Math.Min(row[k], row[k - 1]) + 1, diagonal + (letter == second[k - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }
}
