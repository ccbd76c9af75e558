using System.Globalization;
using System.Text.RegularExpressions;

namespace SignedOT.Tables.Formats;

/// <summary>A rectangle of a sheet, with both ends. Lines count from 1 and columns from 0.</summary>
internal sealed partial record CellRange(int FirstLine, int LastLine, int FirstColumn, int LastColumn)
{
    private const int Open = int.MaxValue - 2;

    /// <summary>Reads <c>A9:D12</c>, and with open ends <c>A9:D</c>, <c>B:F</c> and <c>9:12</c>.</summary>
    public static CellRange? Parse(string text)
    {
        if (Corners().Match(text.Replace("$", "", StringComparison.Ordinal).ToUpperInvariant()) is not { Success: true, Length: > 2 } found)
        {
            return null;
        }

        int Line(int group, int open) =>
            found.Groups[group].Length == 0 ? open : int.Parse(found.Groups[group].Value, CultureInfo.InvariantCulture);
        int Column(int group, int open) =>
            found.Groups[group].Length == 0 ? open : found.Groups[group].Value.Aggregate(0, (sum, letter) => (26 * sum) + letter - '@') - 1;

        var range = new CellRange(Line(2, 1), Line(4, Open), Column(1, 0), Column(3, Open));
        return range.FirstLine <= range.LastLine && range.FirstColumn <= range.LastColumn ? range : null;
    }

    public static CellRange Lines(int first, int last) => new(first, last, 0, Open);

    public override string ToString() =>
        $"{Letters(FirstColumn)}{FirstLine}:{(LastColumn == Open ? "" : Letters(LastColumn))}{(LastLine == Open ? "" : LastLine)}";

    private static string Letters(int column) => (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));

    [GeneratedRegex(@"^([A-Z]{0,3})([0-9]{0,9}) ?: ?([A-Z]{0,3})([0-9]{0,9})$")]
    private static partial Regex Corners();
}
