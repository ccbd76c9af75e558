using System.Globalization;
using System.Text.RegularExpressions;

namespace SignedOT.Tables.Cells;

/// <summary>
/// Spellings that are periods only at the head of a column. In a file's name they are as likely to be something else.
/// </summary>
internal static partial class PeriodHeaders
{
    // German, French and Spanish.
    private static readonly string[][] Months = [.. (
        "januar jänner janvier enero;februar février fevrier febrero;märz maerz mrz mars marzo;avril abril;mai mayo;juni juin junio;"
        + "juli juillet julio;août aout agosto;septembre septiembre;oktober octobre octubre;novembre noviembre;"
        + "dezember décembre decembre diciembre").Split(';').Select(names => names.Split(' '))];

    /// <summary>Without a flag such as that of <c>Dec 2020*</c> or <c>2020 (p)</c>, and with its month in English.</summary>
    public static string Plain(string header) => Word().Replace(Flag().Replace(header, ""), word =>
        Enumerable.Range(0, 12).Where(month => Months[month].Any(name => name.StartsWith(word.Value, StringComparison.OrdinalIgnoreCase)))
            .ToList() is [var only] ? DateTimeFormatInfo.InvariantInfo.AbbreviatedMonthNames[only] : word.Value);

    // No b, which marks a break in the series.
    [GeneratedRegex(@"( ?\*{1,3}| ?[(\[][efprEFPR][)\]]|(?<=[0-9]) ?[efprEFPR])$")]
    private static partial Regex Flag();

    [GeneratedRegex(@"\p{L}{3,}")]
    private static partial Regex Word();
}
