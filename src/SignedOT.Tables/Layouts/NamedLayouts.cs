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
            down[Role.To] = header.FindTo();
        }

        if (down.ContainsValue(-1))
        {
            return null;
        }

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

            if ((down[Role.Side] = header.Find(Role.Side)) < 0)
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
        var found = shape.Values.Length == 0 || (others is [var only] && header.HasNumbers(only));
        return found ? new Layout(header, shape.Values.Length == 0 ? [] : others) { Down = down, Named = [.. down.Keys] } : null;
    }

    private static Layout? Wide(Header header, TableShape shape, Dictionary<Role, int> labels)
    {
        var down = new Dictionary<Role, int>(labels);
        var (columns, periods, sides) = (new List<int>(), new List<string>(), new List<string>());
        for (var column = 0; column < header.Names.Length; column++)
        {
            var (side, period) = SplitSide(header, shape, header.Names[column]);

            // A misspelt period among the others is kept, so that it is refused and not passed over as an extra column.
            if (!down.ContainsValue(column) && (Period.IsPeriod(period) || (columns.Count > 0 && period is [>= '0' and <= '9', ..])))
            {
                columns.Add(column);
                periods.Add(period);
                sides.Add(side);
            }
        }

        var across = new Dictionary<Role, string[]> { [Role.Period] = [.. periods] };
        if (shape.Second == Role.Side)
        {
            if (!sides.Contains(""))
            {
                across[Role.Side] = [.. sides];
            }
            else if ((down[Role.Side] = header.Find(Role.Side)) < 0)
            {
                return null;
            }
        }

        return columns.Count == 0 ? null : new Layout(header, [.. columns]) { Down = down, Across = across, Named = [.. down.Keys] };
    }

    // Takes out_2008Q1, 2008Q1 assets and out2008 apart, and sees through R's X2008 and the World Bank's 2008 [YR2008].
    private static (string Side, string Period) SplitSide(Header header, TableShape shape, string name)
    {
        for (var cut = 1; cut < name.Length && name.Length < 80; cut++)
        {
            if (char.IsLetter(name[cut - 1]) != char.IsLetter(name[cut]))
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
