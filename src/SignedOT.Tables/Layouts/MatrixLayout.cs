using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>
/// A labelled matrix, or one under another with a column of periods. Nothing names it, so it is known by its block of numbers.
/// </summary>
internal static class MatrixLayout
{
    public static Layout? Match(Header header, TableShape shape)
    {
        var (grid, names, sample) = (header.Grid, header.Names, header.Sample.Take(5).ToList());
        if (sample.Count == 0 || (names.Length <= 2 * Header.LabelColumns && header.Find(Role.From) >= 0 && header.FindTo() >= 0))
        {
            return null;
        }

        var down = new Dictionary<Role, int>();
        var label = Enumerable.Range(0, grid.Width(sample[0])).First(column => !grid.IsBlank(sample[0], column));
        if (header.Find(Role.Period) is >= 0 and < Header.LabelColumns and var period && shape.HasPeriods)
        {
            down[Role.Period] = period;
            label = period == label || names[0] == "" ? period + 1 : label;
        }

        // A header such as ROW, for the rest of the world, is an entity unless it comes first or stands over text.
        var named = header.Find(Role.From);
        var isNamed = named >= 0 && (named <= label || IsText(named));
        down[Role.From] = label = isNamed ? named : label;
        var (columns, width) = (new List<int>(), Math.Max(names.Length, sample.Max(grid.FilledWidth)));
        for (var column = 0; column < width; column++)
        {
            var hasName = column < names.Length && names[column] != "";
            if (down.ContainsValue(column) || (!hasName && (column < label || sample.TrueForAll(row => grid.IsBlank(row, column)))))
            {
                continue;
            }

            // Beside a corner that shows this to be a matrix, a column of text is a name or a remark.
            if (!hasName || (IsText(column) && !isNamed && names[label] != "" && header.WithForm("NAME", "DESCRIPTION", "LABEL") != column))
            {
                return null;
            }

            if (!IsText(column))
            {
                columns.Add(column);
            }
        }

        // A number in the corner means that the file has no labels at all. A few bad cells are let through, to be reported as such.
        if (columns.Count < 2 || label >= names.Length || PeriodColumn.AsNumber(names[label]) is not null
            || 2 * columns.Count(column => IsValue(sample[0], column)) < columns.Count)
        {
            return null;
        }

        string[] labels = [.. columns.Select(column => header.Spellings[column])];
        return new Layout(header, [.. columns]) { Down = down, Across = { [Role.To] = labels } };

        bool IsValue(int row, int column) => NumberText.Read(grid[row, column]).IsNumber || NumberText.IsMissing(grid[row, column]);

        bool IsText(int column) => !sample.Exists(row => IsValue(row, column));
    }
}
