using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Weighs a header against the rows around it, since one word that reads like a header does not make a row one.</summary>
internal static class Evidence
{
    /// <summary>Whether what a layout takes for its header is more likely a row of data.</summary>
    public static bool IsDataRow(Layout layout)
    {
        var (header, grid) = (layout.Header, layout.Header.Grid);
        int[] columns = layout.ValueColumns.Length > 0 ? layout.ValueColumns : [.. layout.OtherColumns.Where(header.HasNumbers)];
        if (header.Tiers is not null || columns.Length == 0
            || 2 * columns.Count(column => header.Names[column] != "" && NumberText.IsValue(Bytes(header.Names[column]))) <= columns.Length)
        {
            return false;
        }

        if (layout.IsSquare || layout.Down.Values.Any(column => header.Names[column] == ""))
        {
            return false;
        }

        var numbers = columns.Select(column => PeriodColumn.AsNumber(header.Names[column])).OfType<double>().ToList();
        bool IsMostly(int row, Func<int, bool> holds) =>
            2 * columns.Count(column => !grid.IsBlank(row, column) && holds(column)) > columns.Length && !IsNumbering(grid, row, columns);

        var near = Above(grid, header.Row).ToList();
        var labelled = near.FindAll(row => layout.Down.Values.All(column => !grid.IsBlank(row, column)) && IsMostly(row, _ => true));
        var areYears = columns.Select(column => header.Names[column])
            .All(name => PeriodColumn.AsNumber(name) is null || Period.IsDate(name));
        var areCounted = numbers is [<= 1, _, _, ..] && numbers.Zip(numbers.Skip(1)).All(step => step.Second == step.First + 1);

        // Under another row of data, or under periods that it does not merely repeat, no row of numbers is a header.
        if (labelled.Exists(row => IsMostly(row, column => header.IsValue(row, column)))
            || (numbers.Count > 0 && near.Exists(row => IsMostly(
                row, column => Period.IsPeriod(grid.Text(row, column)) && !grid.Text(row, column).Contains(header.Names[column])))))
        {
            return true;
        }

        // Under a row of words it takes a run of periods, with no label among them.
        var isRun = (areYears || areCounted) && !layout.Down.Values.Any(column => column > columns[0] && column < columns[^1]);
        return (!isRun && near.Exists(row => IsMostly(row, _ => true))) || (numbers.Count < 2 && labelled.Count > 0)
            || (!layout.IsMatrix && !areYears && !AreInOrder(numbers));
    }

    /// <summary>The rows above a header that have labels and numbers where its data have.</summary>
    public static List<int> DataAbove(Layout layout)
    {
        var (grid, columns) = (layout.Header.Grid, layout.ValueColumns);
        return [.. Enumerable.Range(0, layout.Header.Top).Where(row => layout.Down.Values.All(column => !grid.IsBlank(row, column))
            && 2 * columns.Count(column => NumberText.Read(grid[row, column]).IsNumber) > columns.Length
            && !IsNumbering(grid, row, columns))];
    }

    /// <summary>The row has numbers, and the one before it is as wide, so it is within a table and not at its head.</summary>
    public static bool IsWithinTable(Header header) => header.Tiers is null
        && Above(header.Grid, header.Row).Take(1)
            .Any(row => header.Grid.FilledWidth(row) >= Math.Max(2, header.Grid.FilledWidth(header.Row)))
        && header.Names.Any(name => PeriodColumn.AsNumber(name) is not null);

    /// <summary>Codes and counted periods are listed in order, as amounts seldom are.</summary>
    public static bool AreInOrder(IReadOnlyList<double> numbers)
    {
        var steps = numbers.Zip(numbers.Skip(1), (before, after) => Math.Sign(after - before)).Distinct().ToList();
        return steps is [] or [not 0]
            || (numbers.Distinct().Count() == numbers.Count && numbers.Max() - numbers.Min() == numbers.Count - 1);
    }

    private static byte[] Bytes(string text) => System.Text.Encoding.UTF8.GetBytes(text);

    // Up to the first blank line, where the file does not have one after every row.
    private static IEnumerable<int> Above(Grid grid, int row)
    {
        var spacing = row + 1 < grid.Rows ? grid.Line(row + 1) - grid.Line(row) : 1;
        return Enumerable.Range(0, row).Reverse().TakeWhile(other => grid.Line(other + 1) - grid.Line(other) <= spacing).Take(5);
    }

    // Some offices number the columns: 1, 2, 3 or (1), (2), (3).
    private static bool IsNumbering(Grid grid, int row, int[] columns) => columns.Length > 1 && columns
        .Select(column => Math.Abs(NumberText.Read(grid[row, column]).WithPoint ?? double.NaN) - column).Distinct().ToList() is [<= 1];
}
