using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>Holds a layout against what the user said of it, and points out what it passes over.</summary>
internal static class LayoutChecks
{
    public static void Check(Layout layout, TableShape shape, Findings findings)
    {
        var (header, file) = (layout.Header, layout.Header.Source.Name);
        if (header.Grid.UnclosedQuoteLine is > 0 and var line)
        {
            findings.Problem(new Place(file, line), "A quote opens here and is never closed.");
        }

        if (layout.Doubt is not null)
        {
            findings.Problem(header.Place, layout.Doubt);
        }

        foreach (var role in layout.Named)
        {
            header.RefuseDoubt(role, findings);
        }

        if (header.Tiers?.Ungrouped is { } loose)
        {
            findings.Problem(header.Place with { Line = header.Grid.Line(header.Top) }, "No label stands over "
                + $"{Phrase.Quote(header.Grid.Text(header.Row, loose))} in column {loose + 1}, so it is not clear where each group starts. "
                + "Write each group's label over its first column.");
        }
        else if (layout.IsWide)
        {
            WideChecks.Check(layout, findings);
        }

        CheckStated(layout, shape, findings);
        var uses = layout.Down.Keys.SelectMany(layout.ColumnsOf).Concat(layout.ValueColumns).CountBy(column => column);
        if (uses.FirstOrDefault(use => use.Value > 1) is { Value: > 1 } twice)
        {
            findings.Problem(
                header.Place, $"The column {Phrase.Quote(header.Names[twice.Key])} is given two meanings. Check data.columns.");
        }

        if (Evidence.DataAbove(layout) is [var first, ..] above)
        {
            findings.Warning($"{file}: passed over {Phrase.Count(above.Count, "row")} with numbers above the header on line "
                + $"{header.Place.Line}, from line {header.Grid.Line(first)} on. To read another part, name it with 'range'.");
        }

        var others = layout.OtherColumns.Where(column => header.Names[column] != "").ToList();
        if (layout.IsMatrix && others.Count > 0)
        {
            findings.Note($"{file}: passed over as text, and no part of the matrix: the column "
                + $"{Phrase.Labels(others.Select(column => header.Names[column]).Distinct())}.");
        }

        if (header.Tiers is { Measure: { } measure } tiers && header.Stated(Role.Value) is null)
        {
            findings.Note(
                $"{file}: read the columns {Phrase.Quote(measure)}, and passed over {Phrase.Labels(tiers.Dropped.Values.Distinct())}.");
        }

        NoteSynonyms(layout, others, findings);
        WarnOfIndicators(layout, findings);
    }

    public static string NoSuchColumn(Header header, string name, string role) =>
        $"There is no column {Phrase.Quote(name)}, which the study gives for '{role}'.{header.Offer(name)}";

    /// <summary>Whether the header that the user gives for a role plays that role here.</summary>
    public static bool Heeds(Layout layout, Role role)
    {
        var header = layout.Header;
        var name = header.Source.Columns[role.Name];
        var columns = header.Named(name);
        return role switch
        {
            _ when layout.IsMatrix && (role == Role.From || role == Role.To) => columns.Contains(layout.Down[Role.From])
                || FlowDirection.Headings(layout).Exists(heading => Label.Matches(heading.Text, name)),
            _ when role == Role.Value => Label.Matches(header.Tiers?.Measure ?? "", name)
                || (!layout.IsMatrix && (columns.Intersect(layout.ValueColumns).Any()
                    || (layout.IsWide && header.Names[layout.ValueColumns[0]].Contains(name, StringComparison.OrdinalIgnoreCase)))),
            _ when role == Role.Out || role == Role.In => layout.Down.ContainsKey(Role.Side) || layout.Across.ContainsKey(Role.Side)
                || layout.Named.Contains(role)
                || (layout.IsWide && header.Names[layout.ValueColumns[0]].Contains(name, StringComparison.OrdinalIgnoreCase)),
            _ => layout.Down.TryGetValue(role, out var column) && columns.Contains(column),
        };
    }

    // Other roles may be meant for another of the user's tables.
    private static void CheckStated(Layout layout, TableShape shape, Findings findings)
    {
        var header = layout.Header;
        foreach (var role in shape.Second == Role.To ? [Role.Period, .. shape.Needs] : new[] { Role.Period })
        {
            if (header.Stated(role) is not { } name || Heeds(layout, role))
            {
                continue;
            }

            if (header.Named(name).Count == 0)
            {
                findings.Problem(header.Place, NoSuchColumn(header, name, role.Name));
            }
            else if (layout.IsMatrix && role != Role.Period)
            {
                findings.Problem(header.Place,
                    $"The study gives {Phrase.Quote(name)} for '{role.Name}', but the table reads as a matrix with "
                    + $"its labels in column {layout.Down[Role.From] + 1}. If it is a list, name all of 'from', 'to' and 'value' under "
                    + "columns.");
            }
        }

        foreach (var (role, names) in header.Source.ColumnsAreInherited ? [] : header.Source.Groups.ToList())
        {
            foreach (var name in names.Where(name => header.Named(name).Count == 0 && layout.Down.Keys.Any(own => own.Name == role)))
            {
                findings.Problem(header.Place, NoSuchColumn(header, name, role));
            }
        }
    }

    // The column that the user means may be one of the others, under a header that is not known here.
    private static void NoteSynonyms(Layout layout, List<int> others, Findings findings)
    {
        var header = layout.Header;
        var guessed = layout.Named.Where(role => !role.IsLabel && header.Stated(role) is null)
            .Select(role => (Role: role, Name: header.Names[header.Find(role)]))
            .Where(column => column.Role.Rank(Role.Forms(column.Name)) > 0).ToList();
        if (guessed.Count > 0 && others.Where(header.HasNumbers).Select(column => header.Names[column]).ToList() is [_, ..] numbers)
        {
            var taken = Phrase.List(guessed.Select(column => $"{Phrase.Quote(column.Name)} as {column.Role.Name}"));
            findings.Note($"{header.Source.Name}: read {taken}, and passed over the numbers in {Phrase.Labels(numbers)}. To read others, "
                + "name them with 'columns'.");
        }
    }

    private static void WarnOfIndicators(Layout layout, Findings findings)
    {
        if (MatrixLayout.Indicators(layout) is [_, ..] indicators)
        {
            findings.Warning($"{layout.Header.Source.Name}: read as a matrix, in which {Phrase.Labels(indicators)} receive flows. If these "
                + "are figures about each entity, give the file as data.totals.");
        }
    }
}
