using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>The one way in for every table of numbers, whatever its format and layout.</summary>
internal static class TableReader
{
    /// <summary>The label of the only period of a table that names none.</summary>
    public const string OnlyPeriod = "all";

    /// <returns>Null where the problems leave nothing further to check. A bad number is a problem, and reads as zero.</returns>
    public static Table? Read(ReadOnlyMemory<byte> content, TableSource source, TableShape shape, Findings findings)
    {
        if (LayoutSearch.Find(content, source, shape, findings) is not { } layout)
        {
            return null;
        }

        var (rows, keys) = new DataRows(layout, source, findings).Read();
        if (rows.Length == 0)
        {
            return null;
        }

        var (header, columns) = (layout.Header, layout.ValueColumns);
        if ((long)rows.Length * columns.Length > Math.Max(1 << 24, 64L * header.Grid.Cells))
        {
            findings.Problem(
                header.Place, $"The header has {Phrase.Count(columns.Length, "column")} of values, but the rows have next to none.");
            return null;
        }

        var values = new NumberColumns(header.Grid, rows, columns, header.Names, source.Name, findings)
            .Read(source.Decimal, asOneBlock: layout.IsMatrix || layout.IsWide);
        foreach (var (role, labels) in layout.Across)
        {
            keys[role] = KeyColumn.Across(labels, header.Place.Line);
        }

        var periodKey = SplitPeriod(header, layout.Down.GetValueOrDefault(Role.Period, -1), rows, source)
            ?? keys.GetValueOrDefault(Role.Period);
        var periods = periodKey is null
            ? [new LabelledPeriod(OnlyPeriod, Period.Numbered(0))]
            : PeriodColumn.Read(periodKey, source.Dates, source.Name, findings);
        if (periods is [{ Period.IsDated: false }, ..] && periodKey is { IsAcross: false })
        {
            CheckAgainstYears(header, rows, periodKey, periods, findings);
        }

        var isOut = keys.TryGetValue(Role.Side, out var sides) ? Sides(layout, sides, findings) : null;
        return periods is null || (sides is not null && isOut is null) ? null : new Table
        {
            Source = source,
            Values = values,
            Headers = Array.ConvertAll(columns, column => header.Names[column]),
            Lines = Array.ConvertAll(rows, header.Grid.Line),
            First = keys[shape.First],
            Second = shape.Second is null ? null : keys[shape.Second],
            IsOut = isOut,
            PeriodKey = periodKey ?? KeyColumn.Across([.. columns.Select(_ => OnlyPeriod)], header.Place.Line),
            Periods = periods,
            HasPeriods = periodKey is not null,
            IsMatrix = layout.IsMatrix,
        };
    }

    /// <summary>The period, where it is a year in one column and a quarter or a month in another.</summary>
    public static KeyColumn? SplitPeriod(Header header, int part, int[] rows, TableSource source)
    {
        var (year, month) = (header.WithForm("YEAR", "JAHR"), header.WithForm("MONTH"));
        var quarter = header.WithForm("QUARTER", "QTR", "QUARTAL");
        if (year < 0 || source.Columns.ContainsKey(Role.Period.Name) || part < 0
            || (part != quarter && part != month) || header.Grid.Text(rows[0], part).Count(char.IsAsciiDigit) > 2
            || Period.Parse(header.Grid.Text(rows[0], part), DateOrder.Auto)?.IsDated == true)
        {
            return null;
        }

        return KeyColumn.Joined(KeyColumn.Down(header.Grid, rows, year), KeyColumn.Down(header.Grid, rows, part), (whole, piece) =>
            piece is [> '9', ..]
                ? $"{whole}{(part == quarter ? "" : " ")}{piece}"
                : part == quarter ? $"{whole}Q{piece}" : $"{whole}M{piece.PadLeft(2, '0')}");
    }

    // Periods that are counted afresh in each year would be put in the wrong order.
    private static void CheckAgainstYears(Header header, int[] rows, KeyColumn key, LabelledPeriod[] periods, Findings findings)
    {
        if (header.WithForm("YEAR", "JAHR") is not (>= 0 and var column))
        {
            return;
        }

        var years = KeyColumn.Down(header.Grid, rows, column);
        var numbers = Array.ConvertAll([.. years.Labels], PeriodColumn.AsNumber);
        var counts = Enumerable.Range(0, rows.Length).Select(row => (Year: numbers[years[row]], Count: periods[key[row]].Period.Last))
            .Where(date => date.Year is not null).Distinct().Order().Select(date => date.Count).ToList();
        if (counts.Zip(counts.Skip(1)).Any(step => step.Second <= step.First))
        {
            findings.Problem(header.Place, $"The periods are counted afresh in each {Phrase.Quote(header.Names[column])}. Head their "
                + "column 'quarter' or 'month', and leave 'period' out of data.columns; or write them like 2008Q3.");
        }
    }

    private static bool[]? Sides(Layout layout, KeyColumn sides, Findings findings)
    {
        if (layout.Named.Contains(Role.Out))
        {
            return [true, false];
        }

        var meanings = sides.Labels.Select(layout.Header.MeansOut).ToList();
        if (meanings.Contains(null) || !meanings.Contains(true) || !meanings.Contains(false))
        {
            findings.Problem(layout.Header.Place with { Line = sides.FirstLines[Math.Max(0, meanings.IndexOf(null))] },
                $"The totals are marked {Phrase.Labels(sides.Labels)}, where out and in are needed. Under data, say which is which with "
                + "'columns: {side: HEADER, out: WORD, in: WORD}', and drop any others with 'where'.");
            return null;
        }

        return [.. meanings.Select(meaning => meaning == true)];
    }
}
