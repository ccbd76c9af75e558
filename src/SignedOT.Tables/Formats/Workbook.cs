using System.Globalization;
using System.Text;
using ExcelDataReader;
using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Formats;

/// <summary>Excel's xlsx and xls.</summary>
internal static class Workbook
{
    private const int MostRows = 1 << 20;
    private const int MostColumns = 1 << 14;

    /// <returns>The sheets that a name or a pattern picks, or else all, less the empty ones.</returns>
    public static List<Part> Sheets(ReadOnlyMemory<byte> content, string? wanted, Allowance allowance)
    {
        content = content.Span[0] == 'P' ? OpenXml.Plain(content, allowance) : content;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new FiniteStream(content));
        var (names, sheets) = (new List<string>(), new List<(string Name, Grid Grid)>());

        // A short shared string may stand in many cells, so the text has a limit of its own.
        var rendered = allowance.Beside();
        do
        {
            names.Add(reader.Name);
            if (wanted is null || Label.FitsPattern(reader.Name, wanted))
            {
                sheets.Add((reader.Name, ReadSheet(reader, rendered)));
            }
        }
        while (reader.NextResult());

        return sheets.Count == 0 && wanted is not null
            ? throw new UnreadableFileException($"There is no sheet {Phrase.Quote(wanted)}. The sheets are {Phrase.Labels(names, 20)}.")
            : [.. sheets.Where(sheet => sheet.Grid.Rows > 0)
                .Select(sheet => new Part(_ => [sheet.Grid]) { Sheet = sheet.Name, HasOtherSheets = names.Count > 1 })];
    }

    private static Grid ReadSheet(IExcelDataReader reader, Allowance allowance)
    {
        if (reader.RowCount > MostRows || reader.FieldCount > MostColumns)
        {
            throw new InvalidDataException("A sheet claims to be larger than Excel allows");
        }

        Allowance.Check((long)reader.RowCount * reader.FieldCount);
        var cells = new TypedCells(allowance);
        var merges = (reader.MergeCells ?? []).Where(range => range.FromColumn >= 0 && range.FromColumn < reader.FieldCount)
            .ToLookup(range => range.FromRow);
        var (values, merged) = (new object?[reader.FieldCount], new (object? Label, int EndRow)[reader.FieldCount]);
        for (var row = 0; reader.Read(); row++)
        {
            for (var column = 0; column < values.Length; column++)
            {
                values[column] = Value(reader, column);
            }

            foreach (var range in merges[row].Where(range => range.ToRow > row))
            {
                if (IsLabel(values[range.FromColumn]))
                {
                    merged[range.FromColumn] = (values[range.FromColumn], range.ToRow + 1);
                }
                else if (Convert.ToString(values[range.FromColumn], CultureInfo.InvariantCulture) is [_, ..] number)
                {
                    cells.Merged.Add(range.FromColumn, row + 1, range.ToRow + 1, Label.Clean(number));
                }
            }

            // A merged label holds for each row of numbers beside it, but a merged header does not for a row of units.
            var hasNumber = Array.Exists(values, value => value is double or int);
            for (var column = 0; column < values.Length; column++)
            {
                cells.Add(hasNumber && row < merged[column].EndRow ? merged[column].Label : values[column]);
            }

            cells.EndRow();
        }

        return cells.ToGrid();
    }

    // An amount that is merged over two rows must not count twice, so only what cannot be one is repeated in the cells.
    private static bool IsLabel(object? value) =>
        value is DateTime || (value is string text && !NumberText.Read(Encoding.UTF8.GetBytes(text)).IsNumber);

    // A code such as 007 is often the number 7 with the format 000.
    private static object? Value(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        double number when double.IsInteger(number) && reader.GetNumberFormatString(column) is ['0', '0', ..] format
            && !format.AsSpan().ContainsAnyExcept('0') => number.ToString(format, CultureInfo.InvariantCulture),
        var value => value,
    };
}
