namespace SignedOT.Cli.Terminal;

internal static class PlainText
{
    /// <summary>Spells out the characters that a terminal would obey, and those that break a line or reverse its direction.</summary>
    public static string Of(string text) => text.Any(IsActive) ? string.Concat(text.Select(Spell)) : text;

    /// <summary>Breaks a line between words. A word wider than a line, such as a path, stays whole.</summary>
    public static IEnumerable<string> Wrap(string line, int width)
    {
        while (width > 0 && line.Length > width)
        {
            var gap = line.LastIndexOf(' ', width) is > 0 and var before ? before : line.IndexOf(' ', width);
            if (gap < 0)
            {
                break;
            }

            yield return line[..gap];
            line = line[(gap + 1)..];
        }

        yield return line;
    }

    private static bool IsActive(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    private static string Spell(char letter) =>
        !IsActive(letter) ? letter.ToString() : letter <= 0xff ? $"\\x{(int)letter:x2}" : $"\\u{(int)letter:x4}";
}
