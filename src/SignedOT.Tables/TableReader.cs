using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>The one way in for every table of numbers, whatever its format and layout.</summary>
internal static class TableReader
{
    /// <summary>The label of the only period of a table that names none.</summary>
    public const string OnlyPeriod = "all";

    /// <returns>Null where the problems leave nothing further to check. A bad number is a problem, and reads as zero.</returns>
    public static Table? Read(IReadOnlyList<TableFile> files, TableSource source, TableShape shape, Allowance allowance, Findings findings)
    {
        if (TableSearch.Find(files, source, shape, allowance, findings) is not { } layouts)
        {
            return null;
        }

        // Day and month are told apart by all the names together.
        var names = KeyColumn.Across([.. layouts.Select(layout => layout.NamedPeriod).OfType<string>()], 0);
        var named = names.Labels.Count == 0 ? [] : PeriodColumn.Read(names, source.Dates, source.Name, findings);
        if (named is null)
        {
            return null;
        }

        var pieces = layouts.Select(layout => Scan(layout, findings)).OfType<ScannedPiece>().ToList();
        var numbers = pieces.ConvertAll(piece => piece.Numbers);
        var tables = pieces.ConvertAll(piece => ReadPart(piece, piece.Numbers.Settle(numbers), source, shape,
            piece.Layout.NamedPeriod is { } period ? named[names.Labels.ToList().IndexOf(period)] : null, findings));
        var table = pieces.Count < layouts.Count || tables.Contains(null) ? null
            : tables.Count == 1 ? tables[0] : Stack([.. tables.OfType<Table>()], findings);
        if (table is not null)
        {
            Scales.Warn(table, findings);
        }

        return table;
    }

    /// <summary>The period, where it is a year in one column and a quarter or a month in another.</summary>
    public static KeyColumn? SplitPeriod(Header header, int part, int[] rows)
    {
        var (year, month) = (header.WithForm("YEAR", "JAHR"), header.WithForm("MONTH"));
        var quarter = header.WithForm("QUARTER", "QTR", "QUARTAL");
        if (year < 0 || header.Source.Columns.ContainsKey(Role.Period.Name) || part < 0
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

    /// <summary>The periods of a column in local time, where they are stored in UTC.</summary>
    public static KeyColumn Localized(Header header, int column, KeyColumn key, Findings findings)
    {
        var (source, noted) = (header.Source, (string?)null);
        var isUtc = column >= 0 && header.Grid.UtcColumns.TryGetValue(header.Spellings[column], out noted);

        // pandas notes UTC also for times that were converted to it.
        var local = ZonedTimes.Localize(key, isUtc, source.TimeZone ?? (noted == "UTC" ? null : noted), source.Name, findings);
        if (local is null && source is { TimeZone: not null, ColumnsAreInherited: false })
        {
            findings.Warning($"{source.Name}: 'time_zone' changes nothing here, since the periods are not times in UTC.");
        }

        return local ?? key;
    }

    private static ScannedPiece? Scan(Layout layout, Findings findings)
    {
        var (rows, keys, filtered) = new DataRows(layout, findings).Read();
        var (header, columns) = (layout.Header, layout.ValueColumns);
        if (rows.Length == 0)
        {
            return null;
        }

        if ((long)rows.Length * columns.Length > Math.Max(1 << 24, 64L * header.Grid.Cells))
        {
            findings.Problem(
                header.Place, $"The header has {Phrase.Count(columns.Length, "column")} of values, but the rows have next to none.");
            return null;
        }

        var numbers = new NumberColumns(header.Grid, rows, columns, header.Names, header.Source, findings);
        return new ScannedPiece(layout, rows, keys, filtered, numbers.Scan(asOneBlock: layout.IsMatrix || layout.IsWide));
    }

    private static Table? ReadPart(
        ScannedPiece piece, double[] values, TableSource source, TableShape shape, LabelledPeriod? named, Findings findings)
    {
        var (layout, rows, keys, filtered, numbers) = piece;
        var (header, columns) = (layout.Header, layout.ValueColumns);
        if (numbers.Flagged.Count > 0)
        {
            findings.Note($"{header.Source.Name}: read {Phrase.Count(numbers.Flagged.Count, "number")} without the flags after them "
                + $"({Phrase.Labels(numbers.Flagged.Select(cell => cell.Flags).Distinct())}).");
        }

        foreach (var (role, labels) in layout.Across)
        {
            keys[role] = KeyColumn.Across(labels, header.Place.Line);
        }

        named ??= new LabelledPeriod(OnlyPeriod, Period.Numbered(0));
        var (periodKey, periods) = layout.HasPeriods
            ? Periods(layout, rows, keys[Role.Period], findings)
            : (KeyColumn.Across([.. columns.Select(_ => named.Label)], header.Place.Line), [named]);
        var isOut = keys.TryGetValue(Role.Side, out var sides) ? Sides(layout, sides, findings) : null;
        var direction = shape.Second == Role.To ? new FlowDirection(layout, rows, findings) : null;
        var part = new TablePart(layout, rows, filtered)
        {
            IsReversed = direction?.IsReversed() == true,
            MixedColumn = direction?.MixedColumn,
        };
        if (part.MixedColumn is not null)
        {
            findings.Problem(part.Repeats.Place, part.Repeats.Message);
        }

        return periods is null || (sides is not null && isOut is null) ? null : new Table
        {
            Source = source,
            Values = values,
            Width = columns.Length,
            Parts = [part],
            FlaggedBreaks = [.. numbers.Flagged.Where(cell => ValueFlags.MeanBreak(cell.Flags)).Select(cell => cell.Cell)],
            First = keys[part.IsReversed ? Role.To : shape.First],
            Second = shape.Second is null ? null : keys[part.IsReversed ? Role.From : shape.Second],
            IsOut = isOut,
            PeriodKey = periodKey,
            Periods = periods,
            HasPeriods = layout.HasPeriods || layout.NamedPeriod is not null,
        };
    }

    private static Table? Stack(List<Table> tables, Findings findings)
    {
        var (first, key) = (tables[0], KeyColumn.Stacked(tables, table => table.PeriodKey));
        if (tables.Find(table => table.Periods[0].Period.Frequency != first.Periods[0].Period.Frequency) is { } odd)
        {
            findings.Problem(odd.PlaceOf(0), $"{Phrase.Quote(odd.Periods[0].Label)} is another kind of period than "
                + $"{Phrase.Quote(first.Periods[0].Label)} in {first.PlaceOf(0).File}. Keep to one frequency.");
            return null;
        }

        // One spelling must not be read day first in one file and month first in another.
        var periods = tables.SelectMany(table => table.PeriodKey.Spellings.Zip(table.Periods)).Distinct()
            .ToLookup(own => own.First, own => own.Second);
        if (periods.FirstOrDefault(spelling => spelling.Count() > 1) is { } twofold)
        {
            findings.Problem(new Place(first.File),
                $"{Phrase.Quote(twofold.Key)} stands for different periods in different files. Write them alike.");
            return null;
        }

        var second = first.Second is null ? null : KeyColumn.Stacked(tables, table => table.Second!);
        var sides = tables.SelectMany(table => table.IsOut is null ? [] : table.Second!.Spellings.Zip(table.IsOut)).Distinct()
            .ToDictionary();
        var (breaks, start) = (new List<int>(), 0);
        foreach (var table in tables)
        {
            breaks.AddRange(table.FlaggedBreaks.Select(cell => start + cell));
            start += table.Values.Length;
        }

        return new Table
        {
            Source = first.Source,
            Values = [.. tables.SelectMany(table => table.Values)],
            Width = 1,
            Parts = [.. tables.SelectMany(table => table.Parts)],
            FlaggedBreaks = [.. breaks],
            First = KeyColumn.Stacked(tables, table => table.First),
            Second = second,
            IsOut = first.IsOut is null ? null : [.. second!.Spellings.Select(spelling => sides[spelling])],
            PeriodKey = key,
            Periods = [.. key.Spellings.Select(spelling => periods[spelling].Single())],
            HasPeriods = true,
        };
    }

    private static (KeyColumn Key, LabelledPeriod[]? Periods) Periods(Layout layout, int[] rows, KeyColumn key, Findings findings)
    {
        var (header, source, column) = (layout.Header, layout.Header.Source, layout.Down.GetValueOrDefault(Role.Period, -1));
        key = SplitPeriod(header, column, rows) ?? Localized(header, column, key, findings);
        var periods = PeriodColumn.Read(key, source.Dates, source.Name, findings);
        if (periods is [{ Period.IsDated: false }, ..] && !key.IsAcross)
        {
            CheckAgainstYears(header, rows, key, periods, findings);
        }

        return (key, periods);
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

        var meanings = sides.Labels.Select(layout.Header.CellMeansOut).ToList();
        if (meanings.Contains(null) || !meanings.Contains(true) || !meanings.Contains(false))
        {
            findings.Problem(layout.Header.Place with { Line = sides.FirstLines[Math.Max(0, meanings.IndexOf(null))] },
                $"The totals are marked {Phrase.Labels(sides.Labels)}, where out and in are needed. Under data, say which is which with "
                + "'columns: {side: HEADER, out: WORD, in: WORD}', and drop any others with 'where'.");
            return null;
        }

        return [.. meanings.Select(meaning => meaning == true)];
    }

    /// <summary>A file or a sheet whose numbers wait for what the others say of the decimal mark.</summary>
    private sealed record ScannedPiece(
        Layout Layout, int[] Rows, Dictionary<Role, KeyColumn> Keys, int Filtered, NumberColumns Numbers);
}
