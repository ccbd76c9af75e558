using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>The words with which publishers say which way flows run.</summary>
internal static class DirectionWords
{
    private static readonly string[] Starts = Split("from origin origins lender lenders lending creditor creditors exporter exporters "
        + "exporting sender senders sending payer payers supplier suppliers supplying seller sellers herkunft origine origen von "
        + "previous former ago before earlier");

    private static readonly string[] Ends = Split("to destination destinations dest borrower borrowers borrowing debtor debtors importer "
        + "importers importing receiver receivers receiving recipient recipients payee payees buyer buyers purchasing ziel destino nach "
        + "current now");

    // These change nothing of what is said beside them.
    private static readonly string[] Neutral = Split("country countries region regions area areas state states province provinces county "
        + "district city place local authority la bank banks institution entity economy sector sectors industry code codes name id iso "
        + "iso3 of in the a one 1 year residence lives lived living moved moving move are is row rows column columns across down");

    private static readonly string[] Outward = Split("export exports claims assets outward outflow outflows outgoing emigration emigrants "
        + "ausfuhr exportations exportaciones");

    private static readonly string[] Inward = Split("import imports liabilities liability inward inflow inflows incoming immigration "
        + "immigrants einfuhr importations importaciones");

    /// <summary>Which end of a flow a heading names. It is not sure in <c>Exports to</c>, which may be about either edge.</summary>
    public static (bool IsTo, bool IsSure)? End(string heading)
    {
        var terms = heading.Length > 200 ? [] : Label.Terms(heading);
        var (starts, ends) = (terms.Any(Starts.Contains), terms.Any(Ends.Contains));
        var isAboutTime = terms.Any(term => term is "PREVIOUS" or "FORMER" or "AGO" or "BEFORE" or "EARLIER" or "CURRENT" or "NOW");
        return starts == ends || (isAboutTime && !terms.Any(term => term is "RESIDENCE" or "LIVES" or "LIVED" or "LIVING"))
            ? null
            : (ends, terms.All(term => Starts.Contains(term) || Ends.Contains(term) || Neutral.Contains(term)));
    }

    /// <summary>Whether a phrase is about what the reporter sends or holds, or what it receives or owes. Else null.</summary>
    /// <param name="text">A cell or a header.</param>
    /// <param name="header">The header of the cell's column, which tells what a bare code stands for.</param>
    public static bool? IsOutward(string text, string header = "")
    {
        var terms = text.Length > 200 ? [] : Label.Terms(text);
        var (outward, inward) = (terms.Any(Outward.Contains), terms.Any(Inward.Contains));
        var kind = string.Concat(Label.Terms(header));
        var (isTrade, isPosition) = (kind.Contains("FLOW"), kind.Contains("POSITION") || kind.Contains("ENTRY"));
        return outward != inward ? outward : terms switch
        {
            ["EXP" or "X"] when isTrade => true,
            ["IMP" or "M"] when isTrade => false,
            ["C" or "A" or "ASS"] when isPosition => true,
            ["L" or "LIAB"] when isPosition => false,
            _ => null,
        };
    }

    /// <summary>Whether a header says who reports a flow, or about whom, and so nothing of the way that it runs.</summary>
    public static bool IsViewpoint(string header) => End(header) is null && Label.Terms(header)
        .Any(term => term.StartsWith("REPORT", StringComparison.Ordinal) || term.StartsWith("PARTNER", StringComparison.Ordinal)
            || term.StartsWith("COUNTERPART", StringComparison.Ordinal));

    private static string[] Split(string words) => words.ToUpperInvariant().Split(' ');
}
