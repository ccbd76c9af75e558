using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>One of the tables that stand under each other on a sheet. A lone table has no range.</summary>
internal sealed record Block(Grid Grid, Layout? Layout, CellRange? Range = null, string Title = "")
{
    public override string ToString() => Title == "" ? $"{Range}" : $"{Range} ({Phrase.Quote(Title)})";
}

/// <summary>Cuts a sheet where a header comes again.</summary>
internal static class Blocks
{
    public static List<Block> Of(Layout layout, TableShape shape)
    {
        var (header, grid) = (layout.Header, layout.Header.Grid);

        // A long list has its periods in a column and no blank line, and is spared the search.
        var isOneList = layout.Down.ContainsKey(Role.Period)
            && grid.Line(grid.Rows - 1) - grid.Line(header.Row) == grid.Rows - 1 - header.Row;
        var starts = layout.ValueColumns.Length == 0 || isOneList ? [] : Starts(layout);
        if (starts.Count == 0)
        {
            return [new Block(grid, layout)];
        }

        int[] edges = [0, .. starts, grid.Rows];
        var blocks = edges.Zip(edges.Skip(1), (first, end) =>
        {
            var own = grid.Cut(CellRange.Lines(grid.Line(first), grid.Line(end - 1)));
            var found = LayoutSearch.Match(own, header.Source, shape);
            var top = found?.Header.Top ?? 0;
            var width = Enumerable.Range(0, own.Rows).Max(own.FilledWidth);
            return new Block(own, found, new CellRange(own.Line(top), own.Line(own.Rows - 1), 0, width - 1), Title(own, found));
        }).ToList();

        // Where what follows is no table, reading it as rows names the lines at fault.
        return blocks.Count(block => block.Layout is not null) > 1 ? blocks : [new Block(grid, layout)];
    }

    // The nearest line above the header, or the corner, preferring one that has a period.
    private static string Title(Grid grid, Layout? layout)
    {
        var titles = Enumerable.Range(0, layout?.Header.Top ?? 0).Reverse().Take(3)
            .Select(row => string.Join(' ', Enumerable.Range(0, grid.FilledWidth(row)).Select(column => grid.Text(row, column))).Trim())
            .ToList();
        var corner = layout is { IsMatrix: true } ? layout.Header.Names[layout.Down[Role.From]] : "";
        return titles.Prepend(corner).FirstOrDefault(title => PeriodNames.Find([title])[0] is not null) ?? titles.FirstOrDefault("");
    }

    /// <returns>The first row of each table after the first, with its titles.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Starts(Layout layout)
    {
        var (header, grid, column, starts) = (layout.Header, layout.Header.Grid, layout.ValueColumns[0], new List<int>());
        var heading = grid[header.Row, column];
        for (var (row, end) = (header.FirstRow + 1, header.FirstRow); row < grid.Rows - 1 && starts.Count < Limits.InputFiles; row++)
        {
            var cell = grid[row, column];
            if (!cell.IsEmpty && (cell[0] > '9' || cell.SequenceEqual(heading)) && IsHeader(layout, row)
                && FirstTitle(layout, row, end) is var first && first > end)
            {
                starts.Add(first);
                end = row + 1;
            }
        }

        return starts;
    }

    private static bool IsHeader(Layout layout, int row)
    {
        var (header, grid) = (layout.Header, layout.Header.Grid);
        bool IsAsBefore(int column) => grid[row, column].SequenceEqual(grid[header.Row, column]);

        // Files that were joined end to end repeat their header, and their rows say which period they are of.
        var isTitled = grid.FilledWidth(row - 1) <= layout.ValueColumns[0];
        var isApart = isTitled || grid.Line(row) > grid.Line(row - 1) + 1;
        return Array.TrueForAll(layout.ValueColumns, IsAsBefore)
            ? (layout.Down.ContainsKey(Role.Period) ? isTitled : isApart || layout.Down.Values.All(IsAsBefore))
            : isApart && !header.IsValue(row, layout.ValueColumns[0]) && HasNumber(layout, row + 1)
                && !layout.ValueColumns.Any(column => NumberText.Read(grid[row, column]).IsNumber);
    }

    private static bool HasNumber(Layout layout, int row) =>
        layout.ValueColumns.Any(column => NumberText.Read(layout.Header.Grid[row, column]).IsNumber);

    // Notes belong to the table above, up to the last blank line.
    private static int FirstTitle(Layout layout, int row, int earliest)
    {
        var (grid, first) = (layout.Header.Grid, row - (layout.Header.Row - layout.Header.Top));
        var header = first;
        while (first > earliest && !HasNumber(layout, first - 1) && (first == header || grid.Line(first) == grid.Line(first - 1) + 1))
        {
            first--;
        }

        return first;
    }
}
