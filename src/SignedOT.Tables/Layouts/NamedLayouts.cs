using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>Layouts whose header names its columns of labels: a row for each value, or a column for each period.</summary>
internal static class NamedLayouts
{
    public static Layout? Match(Header header, TableShape shape)
    {
        var down = new Dictionary<Role, int> { [shape.First] = header.Find(shape.First) };
        if (shape.Second == Role.To)
        {
            down[Role.To] = header.Find(Role.To);
            down[Role.From] = down[Role.From] < 0 && down[Role.To] >= 0 ? Reporter(header, down[Role.To]) : down[Role.From];
        }

        return down.ContainsValue(-1) ? null : Match(header, shape, down);
    }

    /// <summary>Where the numbers are named or dated and the entities' column is not, it is the one that holds labels.</summary>
    public static Layout? Infer(Header header, TableShape shape)
    {
        if (shape.Values.Length == 0 || header.Stated(Role.Entity) is not null || header.Sample.Length == 0
            || Match(header = header.SeemsToLackCorner ? header.WithCorner() : header, shape, []) is not { } bare
            || !(bare.IsWide ? bare.Across[Role.Period].All(Period.IsDate) : bare.Named.Any(role => !role.IsLabel))
            || header.Names.Length < header.Sample.Min(header.Grid.FilledWidth) || !bare.ValueColumns.Any(header.HasNumbers)
            || !header.Sample.Take(2).Any(row => bare.ValueColumns.All(column => header.IsValue(row, column))))
        {
            return null;
        }

        // A name and a code stand for the same entities. Two columns that do not leave the choice to the user.
        var rows = Array.FindAll(header.Body, row => bare.ValueColumns.Any(column => NumberText.Read(header.Grid[row, column]).IsNumber));
        int Count(params int[] columns) => KeyColumn.Down(header.Grid, rows, columns, "\n").Labels.Count;
        var varying = bare.OtherColumns.Where(column => column < bare.ValueColumns.Min() || header.Names[column] != "")
            .Take(4 * Header.LabelColumns).Where(column => Count(column) > 1).ToList();
        var texts = varying.FindAll(column => !rows.All(row => header.IsValue(row, column)));
        if (texts.Count == 0 && varying is [var first, ..] && first < bare.ValueColumns.Min()
            && (header.Names[first] == "" || header.WithForm("INDEX", "NO", "NR", "NUMBER", "KEY", "UNNAMED0") == first)
            && (!bare.Down.ContainsKey(Role.Period) || Count(first) < rows.Length))
        {
            texts.Add(first);
        }

        return texts is [var entity, ..]
            && texts.TrueForAll(column => Count(column, entity) == Count(entity) && Count(column) == Count(entity))
            && !KeyColumn.Down(header.Grid, rows, entity)
                .Labels.All(label => PeriodColumn.AsNumber(label) is null && Period.IsPeriod(label))
            ? bare with { Down = new(bare.Down) { [Role.Entity] = entity } }
            : null;
    }

    // Beside a partner, a column such as 'geo' is the reporter. It is 'from' only where the table says which way its flows run.
    private static int Reporter(Header header, int partner)
    {
        var saysWay = header.Sample is [var row, ..] && header.Names
            .Where((name, column) => (DirectionWords.IsOutward(header.Grid.Text(row, column), name)
                ?? DirectionWords.IsOutward(name)) is not null).Any();
        return header.Stated(Role.From) is not null || !DirectionWords.IsViewpoint(header.Names[partner]) || !saysWay ? -1
            : Label.Terms(header.Names[partner]).Contains("NAME") && header.WithForm("COUNTRYNAME") is >= 0 and var name ? name
            : header.Find(Role.Entity);
    }

    // The column that is headed so, or else the one that says both out and in.
    private static int Side(Header header, Dictionary<Role, int> down)
    {
        if (header.Find(Role.Side) is var named && (header.Stated(Role.Side) is not null || (named >= 0 && SaysSide(named))))
        {
            return named;
        }

        return Enumerable.Range(0, header.Names.Length).FirstOrDefault(column => !down.ContainsValue(column) && SaysSide(column)
            && KeyColumn.Down(header.Grid, header.AllRows(), column).Labels.Select(header.CellMeansOut).ToList() is var sides
            && sides.Contains(true) && sides.Contains(false) && 2 * sides.Count(side => side is null) < sides.Count, named);

        bool SaysSide(int column) => header.Sample.Take(3).Any(row => header.CellMeansOut(header.Grid.Text(row, column)) is not null);
    }

    private static Layout? Match(Header header, TableShape shape, Dictionary<Role, int> down)
    {
        var (wide, tidy) = (shape.HasPeriods ? Wide(header, shape, down) : null, Tidy(header, shape, down));
        var namesItsValues = tidy?.Named.Any(role => !role.IsLabel) == true;
        return wide is null || tidy?.Down.ContainsKey(Role.Period) == true || (namesItsValues && wide.ValueColumns.Length < 2)
            ? tidy
            : wide;
    }

    private static Layout? Tidy(Header header, TableShape shape, Dictionary<Role, int> labels)
    {
        var down = new Dictionary<Role, int>(labels);
        if (shape.HasPeriods && header.Find(Role.Period) is >= 0 and var period)
        {
            down[Role.Period] = period;
        }

        if (shape.Second == Role.Side)
        {
            if (header.Find(Role.Out) is >= 0 and var lent && header.Find(Role.In) is >= 0 and var borrowed)
            {
                return new Layout(header, [lent, borrowed])
                {
                    Down = down,
                    Across = { [Role.Side] = [header.Names[lent], header.Names[borrowed]] },
                    Named = [.. down.Keys, Role.Out, Role.In],
                };
            }

            if ((down[Role.Side] = Side(header, down)) < 0)
            {
                return null;
            }
        }

        if (shape.Values.FirstOrDefault(role => header.Find(role) >= 0) is { } value)
        {
            return new Layout(header, [header.Find(value)]) { Down = down, Named = [.. down.Keys, value] };
        }

        // Whatever it is called, the only other column holds the values.
        var others = Enumerable.Range(0, header.Names.Length).Where(column => header.Names[column] != "" && !down.ContainsValue(column))
            .ToArray();
        var found = shape.Values.Length == 0 || (others is [var only] && header.HasNumbers(only) && !IsMatrixInDisguise(header, down));
        return found ? new Layout(header, shape.Values.Length == 0 ? [] : others) { Down = down, Named = [.. down.Keys] } : null;
    }

    // In 'Lender, TO, GEO' the numbers under TO may as well be Tonga's.
    private static bool IsMatrixInDisguise(Header header, Dictionary<Role, int> down) => down.TryGetValue(Role.To, out var to)
        && header.Stated(Role.To) is null && header.IsText(down[Role.From]) && header.Sample.All(row => header.IsValue(row, to))
        && KeyColumn.Down(header.Grid, header.Body, [.. down.Values.Where(column => column != to)], "\n")
            .Labels.Count == header.Body.Length;

    private static Layout? Wide(Header header, TableShape shape, Dictionary<Role, int> labels)
    {
        var down = new Dictionary<Role, int>(labels);
        var (columns, periods, sides) = (new List<int>(), new List<string>(), new List<string>());
        var (split, respelt) = SplitHeaders(header, shape);
        for (var column = 0; column < header.Names.Length; column++)
        {
            var (side, period) = split[column];

            // A misspelt period among the others is kept, so that it is refused and not passed over as an extra column.
            if (!down.ContainsValue(column) && (Period.IsPeriod(period) || (columns.Count > 0 && period is [>= '0' and <= '9', ..])))
            {
                columns.Add(column);
                periods.Add(period);
                sides.Add(side);
            }
        }

        // One file may serve as both the row totals and the column totals, or have both exports and imports.
        var wanted = shape.Values.Contains(Role.Out) ? true : shape.Values.Contains(Role.In) ? false : (bool?)null;
        var stated = shape.Second == Role.To ? header.Source.Columns.GetValueOrDefault(Role.Value.Name) : null;
        bool IsWanted(string side) =>
            side != "" && (wanted is null ? stated is not null && Label.Matches(side, stated) : header.MeansOut(side) == wanted);
        if (Enumerable.Range(0, columns.Count).Where(k => IsWanted(sides[k])).ToList() is [_, ..] kept)
        {
            (columns, periods, sides) =
                (kept.ConvertAll(k => columns[k]), kept.ConvertAll(k => periods[k]), kept.ConvertAll(k => sides[k]));
        }

        var across = new Dictionary<Role, string[]> { [Role.Period] = [.. periods] };
        if (shape.Second == Role.Side)
        {
            if (!sides.Contains(""))
            {
                across[Role.Side] = [.. sides];
            }
            else if ((down[Role.Side] = Side(header, down)) < 0)
            {
                return null;
            }
        }

        return 2 * columns.Count(header.HasNoAmounts) >= columns.Count
            ? null
            : new Layout(header, [.. columns])
            {
                Down = down,
                Across = across,
                Measures = [.. sides],
                Respelt = [.. respelt.Intersect(columns)],
                Named = [.. down.Keys],
            };
    }

    /// <returns>The side and the period of each column, and the columns whose period shows only once it is spelt plainly.</returns>
    private static ((string Side, string Period)[] Split, List<int> Respelt) SplitHeaders(Header header, TableShape shape)
    {
        var split = Array.ConvertAll(header.Names, name => SplitSide(header, shape, name));
        var (plain, respelt) = (split.ToArray(), new List<int>());
        for (var column = 0; column < split.Length; column++)
        {
            // A period that has a column already gets no second one from its flagged twin.
            if (header.Names[column] is { Length: < 80 } name && name.Any(char.IsAsciiDigit) && !Period.IsPeriod(split[column].Period)
                && SplitSide(header, shape, PeriodHeaders.Plain(name)) is var own && Period.IsDate(own.Period) && !split.Contains(own)
                && !header.HasNoAmounts(column))
            {
                plain[column] = own;
                respelt.Add(column);
            }
        }

        // Alone, such a header is the name of a list's values.
        return respelt.Count > 0 && plain.Count(own => Period.IsPeriod(own.Period)) > 1 ? (plain, respelt) : (split, []);
    }

    // Takes out_2008Q1, 2008Q1 assets and out2008 apart, and sees through R's X2008 and the World Bank's 2008 [YR2008].
    private static (string Side, string Period) SplitSide(Header header, TableShape shape, string name)
    {
        for (var cut = 1; cut < name.Length && name.Length < 80; cut++)
        {
            if (char.IsLetter(name[cut - 1]) != char.IsLetter(name[cut]) || name[cut] == ' ')
            {
                var (left, right) = (name[..cut].Trim(' ', '_', '.', '-'), name[cut..].Trim(' ', '_', '.', '-'));
                if (Period.IsPeriod(right)
                    && (left == "X" || shape.Values.Any(role => role.Fits(left)) || header.MeansOut(left) is not null))
                {
                    return (header.MeansOut(left) is null ? "" : left, right);
                }

                if (Period.IsPeriod(left) && header.MeansOut(right) is not null)
                {
                    return (right, left);
                }
            }
        }

        return ("", name.Split(" [")[0]);
    }
}
