using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>Compares the two edges of a matrix. A misspelt label, or a column of something else, would be one more entity.</summary>
internal static class EdgeLabels
{
    public static void Warn(List<string> rows, List<string> columns, bool twoSided, string file, Findings findings)
    {
        List<string> Lone(List<string> edge, List<string> other) =>
            [.. edge.Select(Label.Clean).ExceptBy(other.Select(Label.Key), Label.Key).Order(StringComparer.Ordinal)];

        var (loneRows, loneColumns) = (Lone(rows, columns), Lone(columns, rows));
        List<string> lone = [.. loneRows.Concat(loneColumns).Order(StringComparer.Ordinal)];
        if (!twoSided && lone.Count > 0)
        {
            findings.Warning($"{file}: on one edge of the matrix only, but counted as an entity: {Phrase.Labels(lone)}. "
                + "Mend the spelling, or list what is no entity under data.exclude.");
        }
        else if (twoSided && 2 * loneRows.Count <= rows.Count
            && loneRows.Take(100).SelectMany(row => loneColumns.Take(100).Where(column => AreAlike(row, column)).Take(1)
                .Select(column => $"{Phrase.Quote(row)} and {Phrase.Quote(column)}")).ToList() is [_, ..] pairs)
        {
            findings.Warning(
                $"{file}: the edges of the matrix share most labels, but these are each on one edge only: {Phrase.List(pairs)}. "
                + "If the edges are one set, mend the spelling and remove two_sided.");
        }
    }

    // Codes that differ in a digit are meant to.
    private static bool AreAlike(string first, string second) => Math.Min(first.Length, second.Length) > 3
        && first.Where(char.IsDigit).SequenceEqual(second.Where(char.IsDigit))
        && (first.Contains(second, StringComparison.OrdinalIgnoreCase) || second.Contains(first, StringComparison.OrdinalIgnoreCase)
            || Phrase.Suggestion(first, [second]) != "");
}
