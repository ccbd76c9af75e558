using System.Globalization;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>A seeded panel whose entities are named like headers, in one of the layouts that publishers use.</summary>
internal sealed class RandomPanel
{
    public const int Layouts = 16;

    private static readonly string[] Names =
        ["GEO", "IN", "TO", "Date", "From", "OUT", "ROW", "COL", "Year", "Value", "ID", "Bank", "Time", "LEI", "Partner", "Arvia", "NA"];

    private readonly Random _random;
    private readonly string[] _entities;
    private readonly string[] _periods;
    private readonly Dictionary<(string Period, string First, string Second), double> _values = [];
    private readonly List<(string Name, byte[] Content)> _files = [];

    public RandomPanel(int seed)
    {
        _random = new Random(seed);
        _entities = [.. Names.OrderBy(_ => _random.Next()).Take(_random.Next(3, 8))];
        var spelling = Pick("{0}", "{0}Q3", "{0}-09-30");
        _periods =
            [.. Enumerable.Range(2001, _random.Next(2, 5)).Select(year => string.Format(CultureInfo.InvariantCulture, spelling, year))];
        Layout = seed % Layouts;
        IsFlows = Layout >= 7;
        var (least, most) = Pick((1, 30), (1900, 2100), (100, 100_000));
        foreach (var period in Layout is >= 13 ? _periods = ["all"] : _periods)
        {
            foreach (var (first, second) in _entities.SelectMany(_ => Seconds, (first, second) => (first, second)))
            {
                _values[(period, first, second)] = first == second ? 0 : _random.Next(least, most);
            }
        }

        Data = IsFlows ? LayFlows() : LayTotals();
    }

    public int Layout { get; }

    public bool IsFlows { get; }

    /// <summary>The key that names the files, as a study has it under data.</summary>
    public string Data { get; }

    public IReadOnlyList<(string Name, byte[] Content)> Files => _files;

    public IEnumerable<string> Expected => (IsFlows
        ? _values.Where(cell => cell.Value != 0).Select(cell => $"{cell.Key.Period},{cell.Key.First},{cell.Key.Second},{cell.Value}")
        : _values.Keys.Where(key => key.Second == "out")
            .Select(key => $"{key.Period},{key.First},{_values[key]},{_values[key with { Second = "in" }]}")).Order(StringComparer.Ordinal);

    private string[] Seconds => IsFlows ? _entities : ["out", "in"];

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    // Some of the headers are not known, so that the true header fits no better than a row of data.
    private string LayTotals()
    {
        var (entity, date) = (Pick("entity", "Bank", "Country Code", "Institut", ""), Pick("period", "Date", "Year"));
        var (lent, borrowed) = Pick(("out", "in"), ("Assets", "Liabilities"), ("Exports", "Imports"), ("Aktiva", "Passiva"));
        object?[] Both(string period, string name) => [_values[(period, name, "out")], _values[(period, name, "in")]];
        IEnumerable<object?> Series(string name, string side) => _periods.Select(period => (object?)_values[(period, name, side)]);
        List<object?[]> Sheet(string period) =>
            [[entity, lent, borrowed], .. _entities.Select(object?[] (name) => [name, .. Both(period, name)])];
        List<object?[]> Wide(string side) =>
            [[entity, .. _periods], .. _entities.Select(object?[] (name) => [name, .. Series(name, side)])];

        return "totals: " + Layout switch
        {
            0 => Save([[date, entity, lent, borrowed],
                .. _periods.SelectMany(_ => _entities, object?[] (period, name) => [period, name, .. Both(period, name)])]),
            1 => Save([[entity, Pick("side", "Series Name"), .. _periods],
                .. _entities.SelectMany(_ => Seconds,
                    object?[] (name, side) => [name, side == "out" ? lent : borrowed, .. Series(name, side)])]),
            2 => $"{{rows: {Save(Wide("out"))}, columns: {Save(Wide("in"))}}}",
            3 => Save([[null, .. _periods.SelectMany(IEnumerable<object?> (period) => [period, null])],
                [entity, .. _periods.SelectMany(IEnumerable<object?> (_) => [lent, borrowed])],
                .. _entities.Select(object?[] (name) => [name, .. _periods.SelectMany(period => Both(period, name))])]),
            4 => Save([[entity, lent, .. _periods.Skip(1).Select(_ => (object?)null), borrowed], [null, .. _periods, .. _periods],
                .. _entities.Select(object?[] (name) => [name, .. Series(name, "out"), .. Series(name, "in")])]),
            5 => SaveEach(Sheet),
            _ => Save([[date, entity, "Indicator", "Value"],
                .. _values.Select(
                    object?[] (cell) => [cell.Key.Period, cell.Key.First, cell.Key.Second == "out" ? lent : borrowed, cell.Value])]),
        };
    }

    private string LayFlows()
    {
        var (from, to) = Pick(("from", "to"), ("Lender", "Borrower"), ("Origin", "Destination"), ("Reporter", "Partner"),
            ("Geber", "Nehmer"));
        var (turned, date) = (Pick(true, false), Pick("period", "Date", "Year"));
        var corner = turned ? Pick("Destination", "to\\from", "Borrower") : Pick("", "", "from/to", "Origin", "Country", "Land");
        var (pairs, across) = (_values.Keys.Where(key => key.First != key.Second).ToList(),
            _entities.OrderBy(_ => _random.Next()).ToList());
        var routes = pairs.Where(key => key.Period == _periods[0]).ToList();
        double Cell(string period, string row, string column) => _values[turned ? (period, column, row) : (period, row, column)];
        object?[] Row(string period, string row) => [row, .. across.Select(column => (object?)Cell(period, row, column))];
        List<object?[]> Matrix(string period) => [[corner, .. across], .. _entities.Select(row => Row(period, row))];
        IEnumerable<object?> Series(string first, string second) => _periods.Select(period => (object?)_values[(period, first, second)]);

        return "flows: " + Layout switch
        {
            7 => Save([[date, from, to, Pick("value", "Betrag")],
                .. pairs.Select(object?[] (key) => [key.Period, key.First, key.Second, _values[key]])]),
            8 => Save(
                [[from, to, .. _periods], .. routes.Select(object?[] (key) => [key.First, key.Second, .. Series(key.First, key.Second)])]),
            9 => Save([[date, corner, .. across],
                .. _periods.SelectMany(_ => _entities, object?[] (period, row) => [period, .. Row(period, row)])]),
            10 => SaveEach(Matrix),
            11 => Save([[date, "Reporter", "Partner", "Trade flow", "Qty", "Trade Value (US$)"], .. pairs.Select(object?[] (key) => turned
                ? [key.Period, key.Second, key.First, "Import", 7, _values[key]]
                : [key.Period, key.First, key.Second, "Export", 7, _values[key]])]),
            12 => Add("t.tsv", Text([["unit,origin,destination\\TIME_PERIOD", .. _periods], .. routes.Select(object?[] (key) =>
                [$"NR,{key.First},{key.Second}", .. Series(key.First, key.Second).Select(value => $"{value} {Pick("", "p", "e")}")])],
                    '\t')),
            13 => Save(Matrix("all")),
            14 => Save([[corner, .. across.SelectMany(IEnumerable<object?> (name) => [name, null])],
                [null, .. across.SelectMany(IEnumerable<object?> (_) => ["Estimate", "MOE"])],
                .. _entities.Select(
                    object?[] (row) => [row, .. across.SelectMany(IEnumerable<object?> (column) => [Cell("all", row, column), 3])])]),
            _ => Save([[from, to, "value"], .. pairs.Select(object?[] (key) => [key.First, key.Second, _values[key]])]),
        };
    }

    private static byte[] Text(IEnumerable<object?[]> rows, char separator) =>
        SavedAs.Text(string.Concat(rows.Select(row => string.Join(separator, row) + "\n")), "utf-8");

    private string Add(string name, byte[] content)
    {
        _files.Add((name, content));
        return name;
    }

    private List<object?[]> Dressed(List<object?[]> rows) =>
        [.. Pick<object?[][]>([], [["Positions"], []], [["Table 6"], ["Unit: millions"]]), .. rows,
            .. Pick<object?[][]>([], [[], ["Source: the register"]])];

    private string Save(List<object?[]> rows) => _random.Next(40) == 0
        ? Add($"t{_files.Count}.xlsx", SavedAs.Xlsx(("Data", Dressed(rows))))
        : Add($"t{_files.Count}.csv", Text(Dressed(rows), Pick(',', ';')));

    private string SaveEach(Func<string, List<object?[]>> table)
    {
        var files = _periods.Select(period => ($"banks_{period}.csv", Text(Dressed(table(period)), ','))).ToArray();
        return _random.Next(10) switch
        {
            0 => Add("t.xlsx", SavedAs.Xlsx([.. _periods.Select(period => (period, table(period).AsEnumerable()))])),
            < 4 => Add("t.zip", SavedAs.Zip(files)),
            < 7 => Add("t.csv",
                Text(_periods.SelectMany(IEnumerable<object?[]> (period) => [[$"Positions, {period}"], .. table(period), []]), ';')),
            _ => $"[{string.Join(", ", files.Select(file => Add(file.Item1, file.Item2)))}]",
        };
    }
}
