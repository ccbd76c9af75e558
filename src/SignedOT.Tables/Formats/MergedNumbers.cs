namespace SignedOT.Tables.Formats;

/// <summary>
/// The numbers of a sheet that are merged down several rows. Only a column's role tells a year, which holds for each of the rows, from an
/// amount, which must count once. So they are kept beside the cells, for whatever reads labels.
/// </summary>
internal sealed class MergedNumbers
{
    private readonly Dictionary<int, (List<int> FirstLines, List<(int LastLine, string Text)> Ranges)> _columns;
    private readonly int _firstColumn;

    public MergedNumbers() => _columns = [];

    private MergedNumbers(MergedNumbers whole, int skipped) => (_columns, _firstColumn) = (whole._columns, whole._firstColumn + skipped);

    /// <summary>From the top of the sheet down.</summary>
    public void Add(int column, int firstLine, int lastLine, string text)
    {
        _columns.TryAdd(column, ([], []));
        _columns[column].FirstLines.Add(firstLine);
        _columns[column].Ranges.Add((lastLine, text));
    }

    /// <summary>For a grid that starts so many columns further right.</summary>
    public MergedNumbers Skip(int columns) => new(this, columns);

    public bool AreIn(int column) => _columns.ContainsKey(_firstColumn + column);

    /// <returns>The number that is merged over a cell, or null.</returns>
    public string? At(int line, int column)
    {
        if (!_columns.TryGetValue(_firstColumn + column, out var own))
        {
            return null;
        }

        var above = own.FirstLines.BinarySearch(line) is var at && at < 0 ? ~at - 1 : at;
        return above >= 0 && line <= own.Ranges[above].LastLine ? own.Ranges[above].Text : null;
    }
}
