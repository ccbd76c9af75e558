using SignedOT.Tables.Cells;

namespace SignedOT.Tables;

/// <summary>What a column is for, and the headers that people give such a column.</summary>
internal sealed class Role
{
    public static readonly Role Period = new("period", true,
        "timeperiod date quarter qtr yearquarter yearq yq month yearmonth week reportingdate reportdate referencedate refdate "
        + "referenceperiod refperiod reportingperiod periode période datum quartal trimestre year jahr time");

    public static readonly Role Entity = new("entity", true,
        "bank institution entityid bankid bankcode lei entityname bankname institutionname firm company id code label name "
        + "reportingcountry country iso3 iso refarea geo node sector industry countrycode countryname referencearea economy location");

    public static readonly Role From = new("from", true,
        "lender creditor origin exporter sender payer lenderid fromid fromentity frombank reporter reportingcountry isoo iso3o orig source "
        + "row reporteriso reporteriso3 reporterdesc reportername reportercountry reportercountries reportingeconomy countryoforigin "
        + "origincountry");

    public static readonly Role To = new("to", true,
        "borrower debtor destination importer receiver recipient payee borrowerid toid toentity tobank counterparty counterpartycountry "
        + "partner isod iso3d dest target column col partneriso partneriso3 partnerdesc partnername partnercountry partnercountries "
        + "partnereconomy counterpartarea counterpartcountry counterpartcountryname countryofdestination destinationcountry");

    public static readonly Role Out = new("out", false,
        "assets asset claims lending loans lent outflow outflows outgoing exports totalassets totalclaims totalout",
        "interbankassets interbanklending");

    public static readonly Role In = new("in", false,
        "liabilities liability borrowing borrowings borrowed deposits inflow inflows incoming imports totalliabilities totalin",
        "interbankliabilities interbankborrowing");

    public static readonly Role Side =
        new("side", true, "direction balancesheetposition position variable measure indicator item series type");

    public static readonly Role Value =
        new("value", false, "values amount obsvalue flow exposure volume weight total tradevalue primaryvalue");

    // Apart from Value, because one file often has the flows beside their costs or distances.
    public static readonly Role Cost = new("cost", false, "costs") { Name = Value.Name, InheritsHeader = false };

    public static readonly Role Distance = new("distance", false, "dist km") { Name = Value.Name, InheritsHeader = false };

    public static readonly Role Size = new("size", false, "totalassets");

    public static readonly Role Capital = new("capital", false, "equity tier1capital ownfunds");

    public static readonly Role ExternalLiabilities = new("external_liabilities", false, "externalliabilities externaldebt");

    private readonly string[] _headers;

    // Synonyms that are taken before the others, as interbank assets are before total assets.
    private readonly string[] _specific;

    private Role(string name, bool isLabel, string synonyms, string specific = "")
    {
        (Name, IsLabel) = (name, isLabel);
        _specific = specific.ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        _headers = [.. $"{name} {synonyms}".ToUpperInvariant().Split(' '), .. _specific];
    }

    public static IReadOnlyList<Role> All { get; } = [Period, Entity, From, To, Out, In, Side, Value, Size, Capital, ExternalLiabilities];

    /// <summary>Its key under <c>columns</c>.</summary>
    public string Name { get; private init; }

    /// <summary>The header that the study gives for the totals or flows serves other tables too.</summary>
    public bool InheritsHeader { get; private init; } = true;

    /// <summary>
    /// Where several headers fit a label, the likeliest is taken, since a wrong choice shows as duplicates. Numbers are never guessed.
    /// </summary>
    public bool IsLabel { get; }

    /// <summary>The forms in which a header is compared: its letters and digits, without a unit in brackets, whole and by halves.</summary>
    public static string[] Forms(string header) => [Form(header.Split('\\')[0]), .. Label.CodeAndName(header).Select(Form)];

    /// <returns>Zero for the role's own name, more for a synonym, and <see cref="int.MaxValue"/> for any other header.</returns>
    public int Rank(string[] forms)
    {
        var best = int.MaxValue;
        foreach (var form in forms)
        {
            if (Array.IndexOf(_headers, form) is >= 0 and var rank)
            {
                best = Math.Min(best, IsLabel || rank == 0 ? rank : Array.IndexOf(_specific, form) >= 0 ? 1 : 2);
            }
        }

        return best;
    }

    public bool Fits(string header) => Rank(Forms(header)) < int.MaxValue;

    private static string Form(string header)
    {
        var end = header.AsSpan().IndexOfAny('(', '[') is > 0 and var unit ? unit : header.Length;
        return string.Concat(Label.Terms(header[..end]));
    }
}
