using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace SignedOT.Reporting.Tests;

/// <summary>A row of an exported table, read by a parser that shares nothing with the writer.</summary>
internal sealed class CsvRow(string[] header, string[] cells)
{
    public string[] Header => header;

    public string[] Cells => cells;

    public string Setting => $"{this["generator"]} {this["reference"]} {this["epsilon"]}";

    public string Key => $"{this["period"]} {Setting}";

    public string this[string column] => cells[Array.IndexOf(header, column)];

    public static List<CsvRow> Read(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","], TrimWhiteSpace = false };
        var (header, rows) = (parser.ReadFields()!, new List<CsvRow>());
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(new CsvRow(header, cells));
        }

        return rows;
    }

    public double Number(string column) => double.Parse(this[column], CultureInfo.InvariantCulture);

    public double Sum(string prefix) => header.Where(column => column.StartsWith(prefix, StringComparison.Ordinal)).Sum(Number);
}
