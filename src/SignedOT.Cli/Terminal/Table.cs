namespace SignedOT.Cli.Terminal;

/// <summary>Rows of text in aligned columns, on standard output.</summary>
internal static class Table
{
    public static void Print(IEnumerable<string[]> rows)
    {
        var cells = rows.Select(row => Array.ConvertAll(row, PlainText.Of)).ToList();
        var widths = cells[0].Select((_, column) => cells.Max(row => row[column].Length)).ToList();
        foreach (var row in cells)
        {
            Screen.Print(string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
        }
    }

    /// <summary>Names beside their values, leaving out those that have none.</summary>
    public static void PrintFacts(IEnumerable<(string Name, string? Value)> facts) =>
        Print(facts.Where(fact => !string.IsNullOrEmpty(fact.Value)).Select(fact => new[] { fact.Name, fact.Value! }));
}
