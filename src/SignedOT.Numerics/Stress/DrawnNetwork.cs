namespace SignedOT.Numerics.Stress;

/// <summary>A square matrix as its positive cells, row by row.</summary>
internal sealed class DrawnNetwork
{
    private readonly int[] _starts;
    private readonly int[] _columns;
    private readonly double[] _amounts;

    /// <summary>Each link's borrower is its column plus <paramref name="count"/>.</summary>
    public DrawnNetwork(int count, IEnumerable<Link> links)
    {
        var positive = links.Where(link => link.Amount > 0).ToList();
        (_starts, _columns, _amounts) = (new int[count + 1], new int[positive.Count], new double[positive.Count]);
        positive.ForEach(link => _starts[link.Lender + 1]++);
        for (var row = 0; row < count; row++)
        {
            _starts[row + 1] += _starts[row];
        }

        var next = _starts.ToArray();
        foreach (var link in positive)
        {
            var k = next[link.Lender]++;
            (_columns[k], _amounts[k]) = (link.Borrower - count, link.Amount);
        }
    }

    public int Links => _amounts.Length;

    /// <summary>By row, and then by column.</summary>
    public IEnumerable<(int Row, int Column, double Amount)> Cells =>
        Enumerable.Range(0, Count).SelectMany(row => CellsOf(row).OrderBy(cell => cell.Column));

    private int Count => _starts.Length - 1;

    public void CopyRow(int row, Span<double> destination)
    {
        destination.Clear();
        for (var k = _starts[row]; k < _starts[row + 1]; k++)
        {
            destination[_columns[k]] = _amounts[k];
        }
    }

    public IEnumerable<(int Row, int Column, double Amount)> CellsOf(int row) =>
        Enumerable.Range(_starts[row], _starts[row + 1] - _starts[row]).Select(k => (row, _columns[k], _amounts[k]));

    /// <summary>The same, with all but some rows empty.</summary>
    public DrawnNetwork Keeping(Func<int, bool> keepsRow) => Enumerable.Range(0, Count).All(keepsRow) ? this : new(
        Count,
        Enumerable.Range(0, Count).Where(keepsRow).SelectMany(CellsOf)
            .Select(cell => new Link(cell.Row, Count + cell.Column, cell.Amount)));
}
