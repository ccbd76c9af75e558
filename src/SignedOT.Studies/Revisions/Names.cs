using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Studies.Revisions;

/// <summary>The names of datasets and schedules. They need no quoting in a shell, a study file, a log or a URL.</summary>
internal static class Names
{
    private const int Longest = 64;

    /// <exception cref="InvalidInputException">It cannot be a name.</exception>
    public static string Checked(string name, string kind) =>
        name.Length is > 0 and <= Longest
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_')
            ? name
            : throw new InvalidInputException(
                $"{Phrase.Quote(name)} cannot name a {kind}. Use up to {Longest} letters from A to Z, digits, dots, hyphens and "
                + "underscores, and start with a letter or a digit.");

    /// <summary>Reads NAME, which is version zero and means the latest, or NAME@VERSION.</summary>
    /// <exception cref="InvalidInputException">It is neither.</exception>
    public static (string Name, int Version) Dataset(string reference) => reference.Split('@', 2) switch
    {
        [var name] => (Checked(name, "dataset"), 0),
        [var name, var digits] when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var version) && version > 0 =>
            (Checked(name, "dataset"), version),
        _ => throw new InvalidInputException($"{Phrase.Quote(reference)} names no version. Write NAME@VERSION, such as totals@3."),
    };
}
