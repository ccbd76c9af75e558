namespace SignedOT.Cli.Terminal;

internal static class PlainText
{
    /// <summary>Spells out the characters that a terminal would obey, and those that break a line or reverse its direction.</summary>
    public static string Of(string text) => text.Any(IsActive) ? string.Concat(text.Select(Spell)) : text;

    private static bool IsActive(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    private static string Spell(char letter) =>
        !IsActive(letter) ? letter.ToString() : letter <= 0xff ? $"\\x{(int)letter:x2}" : $"\\u{(int)letter:x4}";
}
