using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Services;

/// <summary>Page sizes, and page tokens that hold a number and a text: where the last page ended.</summary>
internal static class Paging
{
    public static int Size(int asked, int usual = 100) => asked switch
    {
        < 0 => throw new InvalidInputException("page_size cannot be negative."),
        0 => usual,
        _ => Math.Min(asked, 10 * usual),
    };

    public static string Token(long number, string text) => FormattableString.Invariant($"{number}.{text}");

    /// <returns>Null for the first page.</returns>
    public static (long Number, string Text)? Parse(string token) => token.Split('.', 2) switch
    {
        [""] => null,
        [var digits, var text] when long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) =>
            (number, text),
        _ => throw new InvalidInputException("page_token is not one that this call gave."),
    };
}
