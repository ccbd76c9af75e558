using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Tables;

/// <summary>Says how a table was read, so that a user can hold that against the file.</summary>
internal static class Reading
{
    /// <returns>A few lines: the roles, what was passed over, and one value in words.</returns>
    public static IEnumerable<string> Describe(Table table)
    {
        var (part, parts) = (table.Parts[0], table.Parts);
        var (layout, header) = (part.Layout, part.Layout.Header);
        var lines = header.Top == header.Row ? $"line {header.Place.Line}" : $"lines {header.Grid.Line(header.Top)} to {header.Place.Line}";
        var pieces = parts.Count > 1 ? $" in {parts.Count} pieces; the first, {header.Source.Name}, has" : ", with";
        yield return $"{table.File}: {Phrase.Count(parts.Sum(each => (long)each.Rows.Length), "row")}{pieces} the header on {lines}";
        yield return "  " + string.Join("; ", Roles(table, part));

        var (filtered, others) = (parts.Sum(each => (long)each.Filtered), parts.Sum(OtherRows));
        var columns = layout.OtherColumns.Select(column => header.Names[column]).Where(name => name != "")
            .Concat(header.Tiers?.Dropped.Values ?? Enumerable.Empty<string>()).ToList();
        string?[] passed =
        [
            filtered > 0 ? $"{Phrase.Count(filtered, "row")} by 'where'" : null,
            others > 0 ? $"{Phrase.Count(others, "row")} of titles and notes" : null,
            columns.Count > 0 ? $"{Phrase.Count(columns.Count, "column")} ({Phrase.Labels(columns.Distinct(), 4)})" : null,
            table.LeftOut.Count > 0 ? $"{Phrase.Labels(table.LeftOut.Distinct(), 4)} as excluded or sums" : null,
        ];
        yield return $"  passed over: {string.Join("; ", passed.OfType<string>().DefaultIfEmpty("nothing"))}";
        if (Example(table) is { } example)
        {
            yield return $"  for example, {example}";
        }
    }

    private static long OtherRows(TablePart part) =>
        part.Layout.Header.Grid.Rows - (part.Layout.Header.FirstRow - part.Layout.Header.Top) - part.Rows.Length - part.Filtered;

    private static IEnumerable<string> Roles(Table table, TablePart part)
    {
        var (layout, names) = (part.Layout, part.Layout.Header.Names);
        string Name(Role role) => (!part.IsReversed ? role : role == Role.From ? Role.To : role == Role.To ? Role.From : role).Name;
        string Column(int column) => names[column] == "" ? $"column {column + 1}" : Phrase.Quote(names[column]);

        if (layout.NamedPeriod is not null)
        {
            yield return $"period: from the name, {layout.NamedPeriod}";
        }

        foreach (var role in Role.All)
        {
            if (layout.Down.ContainsKey(role))
            {
                var columns = string.Join(" with ", layout.ColumnsOf(role).Select(Column));
                yield return $"{Name(role)}: {(layout.IsMatrix && role == Role.From ? $"the rows, labelled in {columns}" : columns)}";
            }
            else if (layout.Across.TryGetValue(role, out var labels) && (layout.IsMatrix || layout.IsWide))
            {
                yield return $"{Name(role)}: the columns, {Phrase.Labels(labels.Select(label => label.Trim()).Distinct(), 3)}";
            }
        }

        if (!layout.IsMatrix && !layout.IsWide)
        {
            yield return layout.ValueColumns is [var lent, var borrowed]
                ? $"out: {Column(lent)}; in: {Column(borrowed)}"
                : $"value: {Column(layout.ValueColumns[0])}";
        }

        if (layout.Down.ContainsKey(Role.Side))
        {
            yield return string.Join("; ",
                table.Second!.Labels.Zip(table.IsOut!, (label, isOut) => $"{(isOut ? "out" : "in")}: {Phrase.Quote(label)}"));
        }
    }

    // A flow between two entities shows the direction, which one from an entity to itself would not.
    private static string? Example(Table table)
    {
        var cell = Enumerable.Range(0, table.Values.Length)
            .FirstOrDefault(cell => table.Values[cell] != 0 && double.IsFinite(table.Values[cell])
                && !MissingValues.IsSelfFlow(table, cell), -1);
        return cell < 0 ? null : (table.HasPeriods ? $"{table.Periods[table.Id(table.PeriodKey, cell)].Label}: " : "")
            + string.Join(" to ", table.EntityKeys.Select(key => key.Labels[table.Id(key, cell)]))
            + (table.IsOut is null ? ", " : table.IsOut[table.Id(table.Second, cell)] ? ", out " : ", in ")
            + table.Values[cell].ToString("G12", CultureInfo.InvariantCulture);
    }
}
