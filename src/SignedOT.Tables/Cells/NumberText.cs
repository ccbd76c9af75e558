using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SignedOT.Tables.Cells;

/// <summary>What one cell says about the way its column writes numbers.</summary>
internal enum NumberClue
{
    None,
    DecimalPoint,
    DecimalComma,

    /// <summary><c>1.234</c>, which may be a thousand times larger.</summary>
    UndecidedPoint,

    /// <summary><c>1,234</c>, which may be a thousand times smaller.</summary>
    UndecidedComma,
}

/// <summary>What a cell means with a decimal point, and with a decimal comma. Null where it is no number that way.</summary>
internal readonly record struct Readings(double? WithPoint, double? WithComma)
{
    /// <summary>The publisher's marks after the number, if any.</summary>
    public string? Flags { get; init; }

    public bool IsNumber => WithPoint is not null || WithComma is not null;
}

/// <summary>The ways that one number is written.</summary>
internal static class NumberText
{
    private const int Longest = 400;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads what programs write, such as <c>-12.5</c> and <c>1e-3</c>.</summary>
    /// <param name="cell">UTF-8.</param>
    /// <param name="value">The number, correctly rounded.</param>
    /// <param name="shows">What the cell says about its column.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryReadPlain(ReadOnlySpan<byte> cell, out double value, out NumberClue shows)
    {
        var start = cell is [(byte)'-', ..] ? 1 : 0;
        var (at, point, digits) = (start, -1, 0L);
        for (; at < cell.Length; at++)
        {
            if ((uint)(cell[at] - '0') is <= 9 and var digit)
            {
                digits = (10 * digits) + digit;
            }
            else if (cell[at] == '.' && point < 0)
            {
                point = at;
            }
            else
            {
                break;
            }
        }

        var decimals = point < 0 ? 0 : at - point - 1;
        var count = at - start - (point < 0 ? 0 : 1);
        shows = point < 0 ? NumberClue.None : NumberClue.DecimalPoint;
        if (at < cell.Length || count > 15)
        {
            return Utf8Parser.TryParse(cell, out value, out var used) && used == cell.Length && count > 0 && double.IsFinite(value);
        }

        // Both terms are exact, so the quotient is correctly rounded.
        value = (start == 1 ? -digits : digits) / PowersOfTen[decimals];
        if (decimals == 3 && count is > 3 and <= 6 && cell[start] != '0')
        {
            shows = NumberClue.UndecidedPoint;
        }

        return count > 0;
    }

    public static bool IsMissing(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty || (cell.Length < 40 && IsMissing(Label.Clean(Encoding.UTF8.GetString(cell))));

    /// <summary>A number, or a mark that stands in place of one.</summary>
    public static bool IsValue(ReadOnlySpan<byte> cell) => Read(cell).IsNumber || IsMissing(cell);

    // The letters in brackets are how American and British offices mark what is withheld or does not apply.
    private static bool IsMissing(string text) => text[..ValueFlags.Start(text)].ToUpperInvariant()
        is "" or "NA" or "N/A" or "N.A." or "#N/A" or "<NA>" or "NAN" or "NULL" or "NONE"
        or "." or ".." or "..." or "…" or ":" or "-" or "--" or "–" or "—" or "−"
        or "(NA)" or "(D)" or "(S)" or "(X)" or "[C]" or "[X]" or "[Z]";

    public static Readings Read(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > Longest)
        {
            return default;
        }

        Span<char> text = stackalloc char[cell.Length];
        text = text[..Encoding.UTF8.GetChars(cell, text)];
        foreach (ref var letter in text)
        {
            letter = letter switch
            {
                '−' or '–' or '‐' or '‑' => '-',
                '\u00A0' or '\u202F' or '\u2009' or '\u3000' or '\t' or '\0' or '\x1A' => ' ',
                '’' => '\'',
                >= '！' and <= '～' => (char)(letter - '！' + '!'),
                _ => letter,
            };
        }

        ReadOnlySpan<char> body = text.Trim(' ');
        var flagged = ValueFlags.Start(body);
        var flags = flagged < body.Length ? body[flagged..].Trim(' ').ToString() : null;
        body = body[..flagged];
        var negative = body is ['-', ..] or ['(', .., ')'] or [.., '-'];
        body = body switch
        {
            ['(', .. var inside, ')'] => inside,
            ['-' or '+', .. var rest] => rest,
            [.. var rest, '-'] => rest,
            _ => body,
        };
        body = body.Trim(' ');
        var sign = negative ? -1 : 1;
        return new Readings(sign * Unsigned(body, '.', ','), sign * Unsigned(body, ',', '.')) { Flags = flags };
    }

    private static double? Unsigned(ReadOnlySpan<char> text, char mark, char thousands)
    {
        var whole = text[..(text.IndexOfAny(mark, 'e', 'E') is >= 0 and var end ? end : text.Length)];
        var separator = whole.IndexOfAny(thousands, ' ', '\'');
        if (text.IsEmpty || !(char.IsAsciiDigit(text[0]) || text[0] == mark) || text[whole.Length..].Contains(thousands)
            || (separator >= 0 && (text.ContainsAny('e', 'E') || !IsGrouped(whole, whole[separator]))))
        {
            return null;
        }

        Span<char> plain = stackalloc char[text.Length];
        var length = 0;
        for (var at = 0; at < text.Length; at++)
        {
            if (separator < 0 || at >= whole.Length || text[at] != whole[separator])
            {
                plain[length++] = text[at] == mark ? '.' : text[at];
            }
        }

        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Style, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;
    }

    // 1,234,567, or India's 12,34,567.
    private static bool IsGrouped(ReadOnlySpan<char> whole, char separator)
    {
        var groups = whole.Count(separator) + 1;
        var (index, middle) = (0, 0);
        foreach (var range in whole.Split(separator))
        {
            var length = whole[range].Length;
            middle = index == 1 ? length : middle;
            var fits = index == 0 ? length is >= 1 and <= 3 && whole[0] != '0'
                : index == groups - 1 ? length == 3
                : length == middle && (length == 3 || (length == 2 && separator == ','));
            if (!fits)
            {
                return false;
            }

            index++;
        }

        return true;
    }
}
