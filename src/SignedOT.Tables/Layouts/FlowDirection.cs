using System.Text.RegularExpressions;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>Decides which way a table of pairs runs: by the user's word, or else by all that the file says.</summary>
internal sealed partial class FlowDirection(Layout layout, int[] rows, Findings findings)
{
    private const int MostKinds = 50;
    private const string Remedy = "'direction: as-written' or 'direction: reversed'";

    private readonly Header _header = layout.Header;

    /// <summary>A column that has both directions, such as exports and imports, among the rows that are read.</summary>
    public int? MixedColumn { get; private set; }

    /// <summary>The headings that stand beside a matrix's edges, each with whether it is the rows'.</summary>
    public static List<(string Text, bool IsRows)> Headings(Layout layout)
    {
        var (header, grid, label, first) = (layout.Header, layout.Header.Grid, layout.Down[Role.From], layout.ValueColumns[0]);
        var headings = new List<(string Text, bool IsRows)>();
        var edge = Enumerable.Range(0, Math.Max(label + 1, Math.Min(first, Header.LabelColumns)))
            .Where(column => column < first || column == label)
            .ToList();
        var corners = header.Tiers is null
            ? edge.Select(column => header.Names[column])
            : Enumerable.Range(header.Top, header.Row + 1 - header.Top).SelectMany(row => edge.Select(column => grid.Text(row, column)));
        foreach (var corner in corners)
        {
            // The convention is rows\columns, unless the corner says otherwise.
            var halves = Clauses().Split(corner).Where(half => half.Trim() != "").Select(half => half.Trim()).ToList();
            headings.AddRange(halves.Select((half, k) => (half, Edge(half) ?? (!header.HasStub && k == 0))));
        }

        headings.AddRange(header.HasStub ? edge.Select(column => (grid.Text(header.Row + 1, column), true)) : []);
        headings.AddRange(Enumerable.Range(0, label)
            .Where(column => header.Names[column] == "" && !layout.ColumnsOf(Role.From).Contains(column))
            .Select(column => (grid.Text(header.Sample[0], column), true)));
        if (header.Top > 0 && header.Top - 1 is var above)
        {
            var over = layout.ValueColumns.Select(column => grid.Text(above, column)).Where(text => text != "").Distinct().ToList();
            headings.AddRange(over.Count <= 2 ? over.Select(text => (text, false)) : []);
            headings.AddRange(edge.Select(column => (Text: grid.Text(above, column), true))
                .Where(title => over.Count > 0 || (header.Names[label] == "" && DirectionWords.End(title.Text)?.IsSure == true)));
        }

        return headings.FindAll(heading => heading.Text != "");
    }

    public bool IsReversed()
    {
        if (_header.Source.Direction != Direction.Auto)
        {
            return _header.Source.Direction == Direction.Reversed;
        }

        var stated = layout.IsMatrix ? StatedEdge() : null;
        if (stated is not null && (stated.Value || !DirectionWords.IsViewpoint(_header.Names[layout.Down[Role.From]])))
        {
            return stated.Value;
        }

        List<Clue> clues = [.. layout.IsMatrix ? FromHeadings().Concat(FromTitles()) : [], .. FromColumns()];
        var (sure, file) = (clues.FindAll(clue => clue.IsSure), _header.Source.Name);
        var reading = layout.IsMatrix ? "from the rows to the columns" : $"from {Heading(Role.From)} to {Heading(Role.To)}";
        var reversed = layout.IsMatrix ? "from the columns to the rows" : $"from {Heading(Role.To)} to {Heading(Role.From)}";
        if (sure.Find(clue => clue.IsReversed) is { } against && sure.Find(clue => !clue.IsReversed) is { } along)
        {
            findings.Problem(_header.Place, $"By {along.Source} the flows run {reading}, but by {against.Source} they run {reversed}. "
                + $"Say which with {Remedy}.");
        }
        else if (sure is [{ IsReversed: true } only, ..])
        {
            findings.Note($"{file}: the flows run {reversed}, going by {only.Source}. 'direction: as-written' turns them back.");
            return true;
        }
        else if (sure.Count == 0 && clues.Find(clue => clue.IsReversed) is { } hint)
        {
            findings.Warning($"{file}: the flows were read {reading}, but {hint.Source} suggests the other way. Settle it with {Remedy}.");
        }

        return false;
    }

    private static bool? Edge(string clause) => Label.Terms(clause) is var terms
        && terms.Any(term => term is "ROW" or "ROWS") is var isRows && isRows != terms.Any(term => term is "COLUMN" or "COLUMNS")
        ? isRows
        : clause.Contains('↓') || clause.Contains('▼') ? true : clause.Contains('→') || clause.Contains('►') ? false : null;

    [GeneratedRegex(@"[\\/;,|\n]|\. |(?<=[↓→▼►]) | and | by | {3,}| (?=to (the )?(row|column))", RegexOptions.IgnoreCase)]
    private static partial Regex Clauses();

    private string Heading(Role role) => Phrase.Quote(_header.Names[layout.Down[role]]);

    private bool? StatedEdge()
    {
        var headings = Headings(layout).Prepend((Text: _header.Names[layout.Down[Role.From]], IsRows: true)).ToList();
        return new[] { Role.From, Role.To }.SelectMany(role => headings
            .Where(heading => _header.Source.Columns.TryGetValue(role.Name, out var name) && Label.Matches(heading.Text, name))
            .Select(heading => (bool?)(heading.IsRows == (role == Role.To)))).FirstOrDefault();
    }

    private IEnumerable<Clue> FromHeadings()
    {
        foreach (var (text, isRows) in Headings(layout))
        {
            var source = $"the heading {Phrase.Quote(text)} of the {(isRows ? "rows" : "columns")}";
            if (DirectionWords.End(text) is { } end)
            {
                yield return new Clue(end.IsTo == isRows, end.IsSure, source);
            }
            else if (isRows && Role.To.Fits(text))
            {
                yield return new Clue(IsReversed: true, IsSure: false, source);
            }
        }
    }

    // Such as "Rows are destinations, columns are origins", above the table or below it.
    private IEnumerable<Clue> FromTitles() =>
        from row in Enumerable.Range(0, _header.Top).Concat(Enumerable.Range(rows[^1] + 1, _header.Grid.Rows - rows[^1] - 1).TakeLast(20))
        let line =
            string.Join(',', Enumerable.Range(0, Math.Min(6, _header.Grid.Width(row))).Select(column => _header.Grid.Text(row, column)))
        from clause in Clauses().Split(line)
        let isRows = Edge(clause)
        let end = DirectionWords.End(clause.Replace("refer to", "", StringComparison.OrdinalIgnoreCase)
            .Replace("correspond to", "", StringComparison.OrdinalIgnoreCase))
        where isRows is not null && end is not null
        select new Clue(end.Value.IsTo == isRows, end.Value.IsSure || !Label.Terms(clause).Any(term => term is "TO" or "FROM"),
            $"{Phrase.Quote(clause.Trim())} on line {_header.Grid.Line(row)}");

    // A reporter's imports and liabilities come from its partner.
    private List<Clue> FromColumns()
    {
        var ends = new[] { Role.From, Role.To }.Where(layout.Down.ContainsKey).Select(role => _header.Names[layout.Down[role]]).ToList();
        if (!ends.Exists(DirectionWords.IsViewpoint) || ends.Exists(name => DirectionWords.End(name) is not null))
        {
            return [];
        }

        var partnerIsFirst = Role.To.Fits(ends[0]) || (ends.Count > 1 && Role.From.Fits(ends[1]));
        var isFree = !_header.Source.Columns.Any(column => column.Key is "from" or "to" && _header.Named(column.Value).Count > 0);
        var clues = FromValueHeaders(partnerIsFirst, isFree);
        foreach (var column in layout.OtherColumns.Where(column => IsOutward(_header.Grid.Text(rows[0], column), column) is not null))
        {
            var kinds = KeyColumn.Down(_header.Grid, rows, column).Labels;
            var ways = kinds.Take(MostKinds).Select(kind => IsOutward(kind, column)).Distinct().ToList();
            MixedColumn ??= isFree && ways.Contains(true) && ways.Contains(false) ? column : null;
            if (ways is [{ } outward])
            {
                clues.Add(new Clue(outward == partnerIsFirst, isFree,
                    $"{Phrase.Quote(kinds[0])} in the column {Phrase.Quote(_header.Names[column])}"));
            }
        }

        var unread = _header.WithForm("FLOW", "TRADEFLOW", "FLOWCODE", "STKFLOW", "DIRECTION");
        if (clues.Count == 0 && MixedColumn is null && isFree && layout.OtherColumns.Contains(unread))
        {
            findings.Warning(
                $"{_header.Source.Name}: the flows were read as written, since {Phrase.Quote(_header.Grid.Text(rows[0], unread))} "
                + $"in the column {Phrase.Quote(_header.Names[unread])} is no direction that is known here. Settle it with {Remedy}.");
        }

        return clues;
    }

    private List<Clue> FromValueHeaders(bool partnerIsFirst, bool isFree)
    {
        // A matrix's columns are headed by entities, whatever those are called.
        var headers = layout.IsMatrix ? [] : layout.ValueColumns
            .Select((column, k) => (Name: _header.Names[column], Measure: layout.IsWide ? layout.Measures[k] : _header.Names[column]));
        var ways = (_header.Tiers?.Measure is { } measure ? headers.Append((Name: measure, Measure: measure)) : headers)
            .Select(header => (header.Name, header.Measure, IsOutward: DirectionWords.IsOutward(header.Measure)))
            .Where(header => header.IsOutward is not null).DistinctBy(header => header.IsOutward).ToList();
        if (isFree && ways is [var one, var other])
        {
            findings.Problem(_header.Place, $"The columns {Phrase.Labels([one.Name, other.Name])} have flows in both directions. Keep "
                + $"one kind, for example with 'columns: {{value: {Setting.Text(one.Measure)}}}' under data. To read all as they are, set "
                + "'direction: as-written'.");
            return [];
        }

        return ways.ConvertAll(way => new Clue(way.IsOutward == partnerIsFirst, isFree, $"the header {Phrase.Quote(way.Name)}"));
    }

    private bool? IsOutward(string text, int column) => DirectionWords.IsOutward(text, _header.Names[column]);

    private sealed record Clue(bool IsReversed, bool IsSure, string Source);
}
