using System.Globalization;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>A seeded panel of totals or flows, which can be saved in any of the forms that the reader supports.</summary>
internal sealed class RandomTable
{
    private static readonly string[] Names =
        ["007", "7", "NA", "NO", "Crédit", "A, B & C", "x;y", "say \"hi\"", "2008", "Bank 1", "=1+1", "-", "Øre"];

    private readonly Random _random;
    private readonly string[] _entities;
    private readonly int _periods;
    private readonly Dictionary<(int Period, string First, string Second), double> _values = [];

    public RandomTable(int seed)
    {
        _random = new Random(seed);
        IsFlows = _random.Next(2) == 0;
        _entities = [.. Names.OrderBy(_ => _random.Next()).Take(_random.Next(2, 7))];
        _periods = _random.Next(2, 6);
        foreach (var key in Keys())
        {
            // Each has one or two decimals, so that no column is ambiguous.
            _values[key] = Math.Round(Math.Round((_random.NextDouble() - 0.2) * Math.Pow(10, _random.Next(8))) + Pick(0.5, 0.25, 0.07), 2);
        }
    }

    public bool IsFlows { get; }

    private string[] Seconds => IsFlows ? _entities : ["out", "in"];

    public TestStudy Study(byte[] content) =>
        new TestStudy($"data: {{{(IsFlows ? "flows" : "totals")}: t, values: levels, balance: outside}}").With("t", content);

    public byte[] Clean() => SavedAs.Text(
        string.Concat(_values.Select(cell => FormattableString.Invariant(
            $"{2001 + cell.Key.Period},{Quoted(cell.Key.First)},{Quoted(cell.Key.Second)},{cell.Value}\n"))
            .Prepend(IsFlows ? "period,from,to,value\n" : "period,entity,side,value\n")),
        "utf-8");

    public async Task<byte[]> SaveAsync()
    {
        var rows = Lay();
        rows = [rows[0], .. rows.Skip(1).OrderBy(_ => _random.Next())];
        var format = _random.Next(10);
        if (format == 0)
        {
            return await SavedAs.ParquetAsync(rows);
        }

        rows.InsertRange(0, Pick<object?[][]>([], [["Positions"], []], [["Exported", "by the register"], ["Unit: millions"]]));
        rows.AddRange(Pick<object?[][]>([], [[], ["Source: the register"]], [["Figures may be revised."]]));
        return format == 1 ? SavedAs.Xlsx(("Data", rows)) : Delimited(rows);
    }

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private IEnumerable<(int Period, string First, string Second)> Keys() =>
        from period in Enumerable.Range(0, _periods) from first in _entities from second in Seconds select (period, first, second);

    private List<object?[]> Lay()
    {
        var spelling = Pick("{0}", "{0}Q3", "Q3 {0}", "{0}-09-30", "30/09/{0}", "9/30/{0}", "{0}M09", "30 Sep {0}");
        string Label(int period) => string.Format(CultureInfo.InvariantCulture, spelling, 2001 + period);

        var (date, first) = (Pick("period", "Date", "QUARTER"), IsFlows ? Pick("from", "Lender", "origin") : Pick("entity", "Bank"));
        var second = IsFlows ? Pick("to", "Borrower", "destination") : "side";
        var (periods, across) = (Enumerable.Range(0, _periods).Reverse().ToList(), Seconds.OrderBy(_ => _random.Next()).ToList());
        return _random.Next(3) switch
        {
            0 => [["remark", second, first, date, "Amount"],
                .. Keys().Select(key => new object?[] { "x", key.Second, key.First, Label(key.Period), _values[key] })],
            1 =>
            [
                [first, second, .. periods.Select(Label)],
                .. Keys().Where(key => key.Period == 0)
                    .Select(object?[] (key) => [key.First, key.Second, .. periods.Select(period => _values[key with { Period = period }])]),
            ],
            _ =>
            [
                [date, first, .. across],
                .. Keys().Where(key => key.Second == across[0])
                    .Select(object?[] (key) =>
                        [Label(key.Period), key.First, .. across.Select(label => _values[key with { Second = label }])]),
            ],
        };
    }

    private byte[] Delimited(List<object?[]> rows)
    {
        var (separator, lineEnd, quoteAll) = (Pick(',', ';', '\t'), Pick("\n", "\r\n", "\r"), Pick(true, false));
        var (mark, thousands) = Pick((".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00A0"));
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = thousands };
        var pattern = Pick("#,0.##", "#,0.##;(#,0.##)", "0.0##########E+0");
        string Cell(object? value)
        {
            var text = value is double number ? number.ToString(pattern, numbers) : $"{value}";
            return quoteAll || text.Contains(separator) || text.Contains('"') ? Quoted(text) : text;
        }

        var text = Pick("", $"sep={separator}{lineEnd}")
            + string.Join(lineEnd, rows.Select(row => string.Join(separator, row.Select(Cell)))) + Pick("", lineEnd);
        var (encoding, marked) = Pick(("utf-8", false), ("utf-8", true), ("utf-16", true), ("windows-1252", false));
        var bytes = SavedAs.Text(text, encoding, marked);
        return _random.Next(5) == 0 ? SavedAs.Gzip(bytes) : bytes;
    }
}
