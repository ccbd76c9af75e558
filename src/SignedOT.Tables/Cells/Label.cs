using System.IO.Enumeration;
using System.Text;

namespace SignedOT.Tables.Cells;

/// <summary>How labels and headers are tidied and compared.</summary>
internal static class Label
{
    /// <summary>Without space or invisible characters around it, with plain spaces inside, and with its accents composed.</summary>
    public static string Clean(string spelling)
    {
        if (Ascii.IsValid(spelling))
        {
            return spelling.Trim(' ', '\t', '\r', '\n', '\0', '\x1A');
        }

        var spaced = spelling.Replace('\u00A0', ' ').Replace('\u202F', ' ').Replace('\u3000', ' ');
        return Accents.Compose(spaced.Trim().Trim('\0', '\u200B', '\u200E', '\u200F', '\uFEFF').Trim());
    }

    /// <summary>Equal for labels that differ only in case or spacing.</summary>
    public static string Key(string label) =>
        (label.AsSpan().ContainsAnyExceptInRange('!', '~') ? string.Join(' ', Words(Clean(label))) : label).ToUpperInvariant();

    /// <summary>The two halves of a portal's <c>BE:Belgium</c>. None for any other label.</summary>
    public static string[] CodeAndName(string label) =>
        label.Split(':', 2, StringSplitOptions.TrimEntries) is [not "", not ""] halves ? halves : [];

    /// <summary>Whether a cell is what the user asked for: the whole of it, or its code or its name.</summary>
    public static bool Matches(string cell, string wanted) =>
        Key(wanted) is var key && (Key(cell) == key || CodeAndName(cell).Any(half => Key(half) == key));

    /// <summary>Whether a name is the one asked for, in which <c>*</c> stands for any text and <c>?</c> for any one character.</summary>
    public static bool FitsPattern(string name, string pattern) =>
        Key(name) == Key(pattern) || FileSystemName.MatchesSimpleExpression(Key(pattern), Key(name));

    public static bool IsPattern(string? name) => name.AsSpan().ContainsAny('*', '?');

    /// <summary>Its runs of letters and digits, in capitals of the usual width.</summary>
    public static string[] Terms(string text) =>
        Words(string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? char.ToUpperInvariant(Narrow(letter)) : ' ')));

    /// <summary>Whether it reads like a sum of other entities. <c>TotalEnergies</c> does not.</summary>
    public static bool IsLikeTotal(string label)
    {
        var words = label.ToUpperInvariant().Split([' ', ':', '_', '-', ',', '(', ')'], StringSplitOptions.RemoveEmptyEntries);
        return words is ["ALL" or "WORLD" or "SUM" or "WLD"] or ["ALL" or "SUM", _, ..] or [_, "ALL", _, ..] or [_, "WORLD" or "SUM"]
            || words.Any(word => word is "TOTAL" or "TOTALS" or "SUBTOTAL" or "TOTALE" or "TOTAAL" or "TOTAUX" or "SUMME" or "GESAMT"
                or "INSGESAMT" or "ИТОГО" or "ВСЕГО" or "合计" or "总计" or "合計");
    }

    private static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    private static string[] Words(string label) => label.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}
