using System.Text.RegularExpressions;

namespace SignedOT.Tables.Cells;

/// <summary>Finds the periods in the names of files and sheets, as in <c>banks_2019Q1</c> or <c>Positions 31 Mar 2019</c>.</summary>
internal static partial class PeriodNames
{
    private const int MostTokens = 6;

    /// <returns>For each name its period as typed, or null. What all the names share, such as the date of a release, is none.</returns>
    public static string?[] Find(IReadOnlyList<string> names)
    {
        var found = names.Select(Candidates).ToList();
        var shared = names.Count < 2 ? [] : found[0].FindAll(period => found.TrueForAll(others => others.Contains(period)));
        found.ForEach(own => shared.ForEach(period => own.Remove(period)));
        return [.. found.Select(own => own.LastOrDefault())];
    }

    private static List<string> Candidates(string name)
    {
        var (tokens, found) = (Token().Matches(name), new List<string>());
        for (var first = 0; first < tokens.Count; first++)
        {
            // The 1 of table1_2019 is no month.
            var start = tokens[first].Index;
            if (tokens[first] is { Length: < 4, Value: [<= '9', ..] } && start > 0 && char.IsLetter(name[start - 1]))
            {
                continue;
            }

            for (var last = Math.Min(tokens.Count, first + MostTokens) - 1; last >= first; last--)
            {
                if (name[start..(tokens[last].Index + tokens[last].Length)] is var text && IsDate(text))
                {
                    found.Add(text);
                    first = last;
                    break;
                }
            }
        }

        return found;
    }

    private static bool IsDate(string text) => PeriodColumn.AsNumber(text) is { } number
        ? Period.IsDate(number) || (text.Length == 7 && Period.IsPeriod(text.Replace('.', 'M')) && text[4] == '.')
        : Period.IsPeriod(text) && YearOrQuarter().IsMatch(text);

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Token();

    [GeneratedRegex("(18|19|20)[0-9][0-9]|^[1-4][Qq]|^[Qq][1-4]|^[A-Za-z]{3}[-_ ]?[0-9][0-9]$")]
    private static partial Regex YearOrQuarter();
}
