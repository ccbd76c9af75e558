using System.Text.RegularExpressions;

namespace SignedOT.Tables.Cells;

/// <summary>Finds the periods in the names of files and sheets, as in <c>banks_2019Q1</c> or <c>Positions 31 Mar 2019</c>.</summary>
internal static partial class PeriodNames
{
    private const int MostTokens = 6;

    /// <returns>For each name its period as typed, or null: the last of its <see cref="Dates"/>.</returns>
    public static string?[] Find(IReadOnlyList<string> names) => [.. Dates(names).Select(own => own.LastOrDefault())];

    /// <returns>
    /// For each name the dates that may be its period. What all the names share, such as the date of a release, is none. Nor is the start
    /// of a range, or a date that only says again what the last one does, as a folder for each year would.
    /// </returns>
    public static List<string>[] Dates(IReadOnlyList<string> names)
    {
        var found = names.Select(Candidates).ToList();
        var shared = names.Count < 2 ? [] : found[0].ConvertAll(date => date.Text)
            .FindAll(text => found.TrueForAll(others => others.Exists(date => date.Text == text)));
        return [.. names.Zip(found, (name, own) =>
        {
            shared.ForEach(text => own.Remove(own.Find(date => date.Text == text)));
            return own.Where((date, k) => k == own.Count - 1 || !(Overlap(date.Text, own[^1].Text) || IsRange(name, date, own[k + 1])))
                .Select(date => date.Text).ToList();
        })];
    }

    /// <summary>The days of a date that was found in a name, whichever way round its day and month are.</summary>
    public static Period Span(string date) => PeriodColumn.Compact(PeriodColumn.AsNumber(date) ?? 0)
        ?? Period.Parse(PeriodColumn.AsNumber(date) is null ? date : date.Replace('.', 'M'), DateOrder.DayFirst)
        ?? Period.Parse(date, DateOrder.MonthFirst) ?? default;

    private static bool Overlap(string one, string other) => Span(one).Contains(Span(other)) || Span(other).Contains(Span(one));

    private static bool IsRange(string name, (string Text, int Start) from, (string Text, int Start) to) =>
        Label.Terms(name[(from.Start + from.Text.Length)..to.Start]) is [] or ["TO" or "BIS"]
        && Span(from.Text) is var start && Span(to.Text) is var end && start.Frequency == end.Frequency && start.Last < end.First;

    private static List<(string Text, int Start)> Candidates(string name)
    {
        var (tokens, found) = (Token().Matches(name), new List<(string Text, int Start)>());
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
                    found.Add((text, start));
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
