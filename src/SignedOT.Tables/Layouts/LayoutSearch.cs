using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Finds the table in a file: its sheet or separator, its header below any titles, and its layout.</summary>
internal static class LayoutSearch
{
    private const int MostTitleRows = 200;

    /// <returns>Null after a problem.</returns>
    public static Layout? Find(ReadOnlyMemory<byte> content, TableSource source, TableShape shape, Findings findings)
    {
        try
        {
            var (grids, layouts) = (new List<Grid>(), new List<Layout>());
            foreach (var grid in FileFormats.Open(content, source, findings))
            {
                grids.Add(grid);
                if (Match(grid, source, shape) is { } layout)
                {
                    layouts.Add(layout);
                    if (!grid.IsTyped)
                    {
                        break;
                    }
                }
            }

            var problems = findings.ProblemCount;
            if (layouts is [var only])
            {
                Check(only, source, shape, findings);
            }
            else if (layouts.Count > 1)
            {
                findings.Problem(new Place(source.Name),
                    $"The sheets {Phrase.Labels(layouts.Select(found => found.Header.Grid.Sheet ?? ""), 20)} "
                    + $"could each be this table. Name one: {{file: {source.Name}, sheet: NAME}}.");
            }
            else
            {
                ExplainFailure(grids, source, shape, findings);
            }

            return findings.ProblemCount == problems ? layouts[0] : null;
        }
        catch (UnreadableFileException error)
        {
            findings.Problem(new Place(source.Name, error.Line), error.Message);
            return null;
        }
    }

    private static Layout? Match(Grid grid, TableSource source, TableShape shape)
    {
        var headers = new List<Header>();
        foreach (var header in Headers(grid, source))
        {
            // A title such as "Bank" names a column too, but is narrower than what follows it.
            var hasRowNumbers = header.SeemsToLackCorner && header.Sample.All(row =>
                (grid.IsQuoted(row, 0) || grid.Separator != ',') && !grid[row, 0].ContainsAnyExceptInRange((byte)'0', (byte)'9'));
            if (NamedLayouts.Match(hasRowNumbers ? header.WithCorner() : header, shape) is { } layout
                && (grid.FilledWidth(header.Row) > 1 || hasRowNumbers || !header.Sample.Any()))
            {
                return layout;
            }

            headers.Add(header);
        }

        return shape.Second != Role.To ? null : headers
            .Select(header => MatrixLayout.Match(header.SeemsToLackCorner ? header.WithCorner() : header, shape))
            .FirstOrDefault(layout => layout is not null);
    }

    // The search ends a few rows into any broad block of numbers, so that a large matrix is not turned into strings.
    private static IEnumerable<Header> Headers(Grid grid, TableSource source)
    {
        for (var (row, numeric) = (0, 0); row < Math.Min(grid.Rows, MostTitleRows) && numeric < 2; row++)
        {
            yield return new Header(grid, row, source);
            numeric += grid.Width(row) > 50 && NumberText.Read(grid[row, 50]).IsNumber ? 1 : 0;
        }
    }

    private static void Check(Layout layout, TableSource source, TableShape shape, Findings findings)
    {
        var header = layout.Header;
        if (header.Grid.UnclosedQuoteLine is > 0 and var line)
        {
            findings.Problem(new Place(source.Name, line), "A quote opens here and is never closed.");
        }

        foreach (var role in layout.Named)
        {
            header.RefuseDoubt(role, findings);
        }

        // Other roles either were found, or are meant for another of the study's tables.
        foreach (var role in shape.Second == Role.To ? [Role.Period, .. shape.Needs] : new[] { Role.Period })
        {
            if (!source.ColumnsAreInherited && source.Columns.TryGetValue(role.Name, out var name) && header.Named(name).Count == 0)
            {
                findings.Problem(header.Place, NoSuchColumn(header, name, role.Name));
            }
        }

        var uses = layout.Down.Values.Concat(layout.ValueColumns).CountBy(column => column);
        if (uses.FirstOrDefault(use => use.Value > 1) is { Value: > 1 } twice)
        {
            findings.Problem(
                header.Place, $"The column {Phrase.Quote(header.Names[twice.Key])} is given two meanings. Check data.columns.");
        }

        var used = layout.Down.Values.Concat(layout.ValueColumns).ToHashSet();
        if (layout.IsMatrix && header.Names.Where((name, column) => name != "" && !used.Contains(column)).ToList() is [_, ..] texts)
        {
            findings.Note($"{source.Name}: passed over as text, and no part of the matrix: the column {Phrase.Labels(texts)}.");
        }

        NoteSynonyms(layout, source, used, findings);
        if (header.Grid.Sheet is { } sheet && source.Sheet is null)
        {
            findings.Note($"{source.Name}: the table was taken from the sheet {Phrase.Quote(sheet)}.");
        }
    }

    // The column that the user means may be one of the others, under a header that is not known here.
    private static void NoteSynonyms(Layout layout, TableSource source, HashSet<int> used, Findings findings)
    {
        var header = layout.Header;
        var guessed = layout.Named.Where(role => !role.IsLabel && (source.ColumnsAreInherited || !source.Columns.ContainsKey(role.Name)))
            .Select(role => (Role: role, Name: header.Names[header.Find(role)]))
            .Where(column => column.Role.Rank(Role.Forms(column.Name)) > 0).ToList();
        var others = header.Names.Where((name, column) => name != "" && !used.Contains(column) && header.HasNumbers(column));
        if (guessed.Count > 0 && others.ToList() is [_, ..] numbers)
        {
            var taken = Phrase.List(guessed.Select(column => $"{Phrase.Quote(column.Name)} as {column.Role.Name}"));
            findings.Note($"{source.Name}: read {taken}, and passed over the numbers in {Phrase.Labels(numbers)}. To read others, name "
                + "them with 'columns'.");
        }
    }

    private static string NoSuchColumn(Header header, string name, string role) =>
        $"There is no column {Phrase.Quote(name)}, which the study gives for '{role}'.{header.Offer(name)}";

    private static void ExplainFailure(List<Grid> grids, TableSource source, TableShape shape, Findings findings)
    {
        var likeliest = grids.SelectMany(grid => Headers(grid, source))
            .MaxBy(header => (shape.Needs.Count(role => header.Find(role) >= 0), Math.Min(3, header.Grid.FilledWidth(header.Row))));
        if (likeliest is null)
        {
            findings.Problem(new Place(source.Name), "The file is empty.");
            return;
        }

        var lacking = shape.Needs.Where(role => likeliest.Find(role) < 0).DefaultIfEmpty(shape.Needs[0]).Select(role => role.Name).ToList();
        if (!source.ColumnsAreInherited && lacking.Find(source.Columns.ContainsKey) is { } stated)
        {
            findings.Problem(likeliest.Place, NoSuchColumn(likeliest, source.Columns[stated], stated));
            return;
        }

        var found = Phrase.Labels(likeliest.Names.Where(name => name != ""), 12);
        var needed = (shape.HasPeriods ? "period, " : "") + string.Join(", ", shape.Needs.Select(role => role.Name))
            + (shape.Second == Role.To ? ", or must be a matrix with labels along both edges" : "");
        var setting = string.Join(", ", lacking.Select(role => role + ": HEADER"));
        findings.Problem(likeliest.Place, $"No column was found for {Phrase.Labels(lacking)} among {found}. "
            + $"The table needs a header with {needed}. Other headers can be named under data: 'columns: {{{setting}}}'.");
    }
}
