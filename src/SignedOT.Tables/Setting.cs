using SignedOT.Tables.Cells;

namespace SignedOT.Tables;

/// <summary>Spells a setting that is offered to the user, so that it can be pasted as it is.</summary>
internal static class Setting
{
    public static string Text(string text) => text is not ("" or "null" or "-") && text[0] != ' ' && text[^1] != ' '
        && !text.StartsWith("- ", StringComparison.Ordinal)
        && text.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '/' or '_' or '-' or ' ')
        ? text
        : $"\"{string.Concat(text.Select(Escaped))}\"";

    /// <summary>A header or a cell by its code, where it has one that none of the others has.</summary>
    public static string Short(string label, IEnumerable<string> all) =>
        Label.CodeAndName(label) is [var code, _] && all.Count(other => Label.Matches(other, code)) == 1 ? code : label;

    private static string Escaped(char letter) =>
        letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}";
}
