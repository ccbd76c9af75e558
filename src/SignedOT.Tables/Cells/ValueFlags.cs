using System.Buffers;
using System.Text.RegularExpressions;

namespace SignedOT.Tables.Cells;

/// <summary>The marks after a number: Eurostat's <c>570 p</c>, and <c>570 [p]</c>, <c>570 (r)</c> or <c>570*</c>.</summary>
internal static partial class ValueFlags
{
    private static readonly SearchValues<char> Letters = SearchValues.Create("bcdefinprsuz");

    /// <returns>Where the flags start, or the length of a cell that has none.</returns>
    public static int Start(ReadOnlySpan<char> cell)
    {
        if (cell is [.., > '9' or ')' or '*'] && cell[0] is <= ':' or '…')
        {
            foreach (var match in Ending().EnumerateMatches(cell))
            {
                return match.Index;
            }
        }

        return cell.Length;
    }

    /// <summary>Whether flags, or the text in a column of them, mark a break in a series.</summary>
    public static bool MeanBreak(string flags) => flags.Trim(' ', '[', ']', '(', ')') is var bare
        && (bare is "B" or ['B', ':', ..] || (bare.Length <= 4 && bare.Contains('b') && !bare.AsSpan().ContainsAnyExcept(Letters))
            || (bare.Contains("break", StringComparison.OrdinalIgnoreCase) && !bare.StartsWith("no", StringComparison.OrdinalIgnoreCase)));

    // No k, m or bn after a number, which would be its scale.
    [GeneratedRegex(@"((?<=:) ?[a-z]{0,4}( ?@[A-Z])?| (?!bn$)[bcdefinprsuz]{1,4}"
        + @"| ?\[[bcdefinprsuz]{1,4}\]| ?\([bcdefinprsuzPRE]\)| ?\*{1,3})$")]
    private static partial Regex Ending();
}
