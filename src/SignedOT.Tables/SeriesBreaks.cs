using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables;

/// <summary>Finds where a publisher marks a break in a series: a change of method or of coverage, which is no flow.</summary>
internal static class SeriesBreaks
{
    /// <param name="table">Stocks that will be differenced.</param>
    /// <param name="matters">Whether the change up to a cell is used.</param>
    /// <param name="findings">Gets the warning.</param>
    public static void Warn(Table table, Func<int, bool> matters, Findings findings)
    {
        var (breaks, start) = (table.FlaggedBreaks.ToDictionary(cell => cell, _ => (double?)null), 0);
        foreach (var part in table.Parts)
        {
            foreach (var (cell, before) in Marked(part))
            {
                breaks[start + cell] = before ?? breaks.GetValueOrDefault(start + cell);
            }

            start += part.Cells;
        }

        var cells = breaks.Keys.Where(cell => double.IsFinite(table.Values[cell]) && breaks[cell] != table.Values[cell] && matters(cell))
            .OrderByDescending(cell => Math.Abs(table.Values[cell] - breaks[cell] ?? 0)).ThenBy(cell => cell).ToList();
        if (cells is [var largest, ..])
        {
            var sizes = breaks[largest] is { } before
                ? $", is {Phrase.Number(before)} before the break and {Phrase.Number(table.Values[largest])} after"
                : "";
            findings.Warning(
                $"{table.File}: {Phrase.Count(cells.Count, "value")} {(cells.Count == 1 ? "marks" : "mark")} a break in a series "
                + $"({table.Describe(largest)}, on {table.LineOf(largest)}{sizes}). The change across a break is no flow, but counts as "
                + "one here. Use the publisher's break-adjusted changes, or keep to one side of it with data.periods.");
        }
    }

    private static IEnumerable<(int Cell, double? Before)> Marked(TablePart part)
    {
        var (layout, header, width) = (part.Layout, part.Layout.Header, part.Layout.ValueColumns.Length);
        foreach (var column in layout.OtherColumns)
        {
            // In a wide sheet, each period's flags are in the unnamed column after it.
            var (name, beside) = (string.Concat(Label.Terms(header.Names[column])), Array.IndexOf(layout.ValueColumns, column - 1));
            var isValue = name.Contains("PREBREAK");
            var isFlag = name.Contains("STATUS") || name.Contains("FLAG") || name == "BREAK";
            if (layout.IsWide || layout.IsMatrix ? name != "" || beside < 0 : !isValue && !isFlag)
            {
                continue;
            }

            var key = KeyColumn.Down(header.Grid, part.Rows, column);
            var marks = key.Labels.Select(
                label => isValue ? PeriodColumn.AsNumber(label) is { } number && double.IsFinite(number) : ValueFlags.MeanBreak(label))
                .ToArray();
            foreach (var row in Enumerable.Range(0, marks.Contains(true) ? part.Rows.Length : 0).Where(row => marks[key[row]]))
            {
                yield return ((row * width) + (name == "" ? beside : 0), isValue ? PeriodColumn.AsNumber(key.Labels[key[row]]) : null);
            }
        }
    }
}
