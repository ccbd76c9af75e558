using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Finds the table in a grid: its header below any titles, and its layout.</summary>
internal static class LayoutSearch
{
    private const int MostTitleRows = 200;

    /// <summary>A header that names its columns is the best evidence, then labels on both edges, then what the columns hold.</summary>
    public static Layout? Match(Grid grid, TableSource source, TableShape shape)
    {
        var headers = new List<Header>();
        foreach (var header in Headers(grid, source))
        {
            // A title such as "Bank" names a column too, but is narrower than what follows it.
            var hasRowNumbers = header.SeemsToLackCorner && header.Sample.All(row =>
                (grid.IsQuoted(row, 0) || grid.Separator != ',') && !grid[row, 0].ContainsAnyExceptInRange((byte)'0', (byte)'9'));
            if (Sound(NamedLayouts.Match(hasRowNumbers ? header.WithCorner() : header, shape)) is { } layout
                && (grid.FilledWidth(header.Row) > 1 || hasRowNumbers || header.Sample.Length == 0))
            {
                return shape.Second == Role.To && MayBeMatrix(layout) && Matrix(header, shape) is { IsSquare: true } square
                    ? square
                    : layout;
            }

            headers.Add(header);
        }

        return headers.Where(header => !Evidence.IsWithinTable(header) || !IsAmongNumbers(header))
            .Select(header => shape.Second == Role.To ? Matrix(header, shape) : Sound(NamedLayouts.Infer(header, shape)))
            .FirstOrDefault(layout => layout is not null) is { } found ? WithGroups(found) : null;
    }

    public static void ExplainFailure(List<Grid> grids, TableSource source, TableShape shape, Findings findings)
    {
        var likeliest = grids.SelectMany(grid => Headers(grid, source)).MaxBy(header => (
            !Evidence.IsWithinTable(header),
            header.Sample.Length == 0 || 2 * header.Grid.FilledWidth(header.Row) > header.Grid.FilledWidth(header.Sample[^1]),
            shape.Needs.Count(role => header.Find(role) >= 0),
            Math.Min(3, header.Grid.FilledWidth(header.Row))));
        if (likeliest is null)
        {
            findings.Problem(new Place(source.Name), source.Range is null ? "The file is empty." : $"The range {source.Range} is empty.");
            return;
        }

        var isWide = likeliest.Names.Count(name => Period.IsPeriod(name.Split(" [")[0])) > 1;
        var lacking = shape.Needs.Where(role => likeliest.Find(role) < 0 && !(isWide && shape.Values.Contains(role)))
            .DefaultIfEmpty(shape.Needs[0]).Select(role => role.Name).ToList();
        if (!source.ColumnsAreInherited && lacking.Find(source.Columns.ContainsKey) is { } stated)
        {
            findings.Problem(likeliest.Place, LayoutChecks.NoSuchColumn(likeliest, source.Columns[stated], stated));
            return;
        }

        var found = Phrase.Labels(likeliest.Names.Where(name => name != ""), 12);
        var needed = (shape.HasPeriods ? "period, " : "") + string.Join(", ", shape.Needs.Select(role => role.Name))
            + (shape.Second == Role.To ? ", or must be a matrix with labels along both edges" : "");
        var setting = string.Join(", ", lacking.Select(role => role + ": HEADER"));
        findings.Problem(likeliest.Place, $"No column was found for {Phrase.Labels(lacking)} among {found}. "
            + $"The table needs a header with {needed}. Other headers can be named under data: 'columns: {{{setting}}}'."
            + (isWide && shape.Second == Role.Side
                ? " A file with just one of the two totals goes with another: 'totals: {rows: FILE, columns: FILE}'."
                : ""));
    }

    private static Layout? Sound(Layout? layout) => layout is null || Evidence.IsDataRow(layout) ? null : WithGroups(layout);

    private static Layout? Matrix(Header header, TableShape shape) =>
        Sound(MatrixLayout.Match(header.SeemsToLackCorner ? header.WithCorner() : header, shape));

    // Tonga's TO and Colombia's COL, in a matrix that has them as rows too, stand over numbers.
    private static bool MayBeMatrix(Layout layout) =>
        !layout.Header.IsText(layout.Down[Role.From]) || !layout.Header.IsText(layout.Down[Role.To]);

    private static bool IsAmongNumbers(Header header) => header.Row > 1 && Enumerable.Range(1, header.Names.Length - 1).All(column =>
        PeriodColumn.AsNumber(header.Names[column]) is null
            || (header.IsValue(header.Row - 1, column) && header.IsValue(header.Row - 2, column)
            && !header.Grid.IsBlank(header.Row - 2, column)));

    private static Layout WithGroups(Layout layout)
    {
        foreach (var (role, column) in layout.Down)
        {
            var (source, header) = (layout.Header.Source, layout.Header);
            if (source.Groups.TryGetValue(role.Name, out var names) && header.Named(source.Columns[role.Name]).Contains(column))
            {
                layout.Groups[role] = [.. names.SelectMany(name => header.Named(name).Take(1))];
            }
        }

        return layout;
    }

    // The search ends a few rows into any broad block of numbers, so that a large matrix is not turned into strings.
    private static IEnumerable<Header> Headers(Grid grid, TableSource source)
    {
        var tiers = new List<Tiers?>();
        for (var (row, numeric) = (0, 0); row < Math.Min(grid.Rows, MostTitleRows) && numeric < 3; row++)
        {
            while (tiers.Count < Math.Min(grid.Rows, row + Tiers.Most))
            {
                tiers.Add(Tiers.EndingAt(grid, tiers.Count, source));
            }

            if (!tiers.Skip(row + 1).Any(later => later?.Top <= row))
            {
                yield return new Header(grid, row, source, tiers[row]);
                numeric += grid.Width(row) > 50 && NumberText.Read(grid[row, 50]).IsNumber ? 1 : 0;
            }
        }
    }
}
