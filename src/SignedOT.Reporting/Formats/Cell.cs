using System.Buffers;
using System.Globalization;
using System.Text;

namespace SignedOT.Reporting.Formats;

/// <summary>A label or a number that many rows repeat, so it is encoded once.</summary>
internal sealed class Cell
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",\";\t\r\n");

    public Cell(string text) => (Text, Csv) = (text, Encoding.UTF8.GetBytes(Quote(LooksLikeFormula(text) ? "'" + text : text)));

    public Cell(double number) => (Number, Csv) = (number, Encoding.UTF8.GetBytes(number.ToString(CultureInfo.InvariantCulture)));

    /// <summary>Null for a number.</summary>
    public string? Text { get; }

    public double Number { get; }

    public byte[] Csv { get; }

    public static Cell[] Of(IEnumerable<string> labels) => [.. labels.Select(label => new Cell(label))];

    // Apostrophes are skipped too, so that `=1` and `'=1` stay two labels and taking one apostrophe off gives each back.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart("' \t\r\n") is ['=' or '+' or '-' or '@', ..] start && !IsNumber(start);

    private static bool IsNumber(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number);

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(Separators) || text is [' ', ..] or [.., ' '] ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
