using SignedOT.Studies.Tables.Cells;

namespace SignedOT.Studies.Tables.Layouts;

/// <summary>
/// A labelled matrix, or one under another with a column of periods. Nothing names it, so it is known by its block of numbers.
/// </summary>
internal static class MatrixLayout
{
    private const int LabelColumns = 4;

    public static Layout? Match(Header header, TableShape shape)
    {
        var (grid, names, sample) = (header.Grid, header.Names, header.Sample.Take(5).ToList());
        if (sample.Count == 0 || (names.Length <= 2 * LabelColumns && header.Find(Role.From) >= 0 && header.Find(Role.To) >= 0))
        {
            return null;
        }

        var down = new Dictionary<Role, int>();
        var label = Enumerable.Range(0, grid.Width(sample[0])).First(column => !grid.IsBlank(sample[0], column));
        if (header.Find(Role.Period) is >= 0 and < LabelColumns and var period && shape.HasPeriods)
        {
            down[Role.Period] = period;
            label = period == label || names[0] == "" ? period + 1 : label;
        }

        down[Role.From] = label = header.Find(Role.From) is >= 0 and < LabelColumns and var from ? from : label;
        var first = down.Values.Max() + 1;
        first += header.WithForm("NAME", "DESCRIPTION", "LABEL") == first ? 1 : 0;
        var columns = Enumerable.Range(first, Math.Max(0, Math.Max(names.Length, sample.Max(grid.FilledWidth)) - first))
            .Where(column => (column < names.Length && names[column] != "") || sample.Exists(row => !grid.IsBlank(row, column)))
            .ToArray();

        // A number in the corner means that the file has no labels at all.
        if (columns.Length < 2 || columns.Any(column => column >= names.Length || names[column] == "")
            || PeriodColumn.AsNumber(names[label]) is not null
            || !IsBlockOfNumbers(header, sample, columns[..Math.Min(columns.Length, 50)]))
        {
            return null;
        }

        var labels = Array.ConvertAll(columns, column => header.Spellings[column]);
        return new Layout(header, columns) { Down = down, Across = { [Role.To] = labels } };
    }

    // A few bad cells are allowed, so that they are reported as what they are.
    private static bool IsBlockOfNumbers(Header header, List<int> sample, int[] columns)
    {
        bool IsValue(int row, int column) =>
            NumberText.Read(header.Grid[row, column]).IsNumber || NumberText.IsMissing(header.Grid[row, column]);

        return 2 * columns.Count(column => IsValue(sample[0], column)) >= columns.Length
            && columns.All(column => sample.Exists(row => IsValue(row, column)));
    }
}
