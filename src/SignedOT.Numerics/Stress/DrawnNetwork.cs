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

    public void CopyRow(int row, Span<double> destination)
    {
        destination.Clear();
        for (var k = _starts[row]; k < _starts[row + 1]; k++)
        {
            destination[_columns[k]] = _amounts[k];
        }
    }

    /// <summary>The same, with only the rows from <paramref name="first"/> to before <paramref name="end"/> kept.</summary>
    public DrawnNetwork Slice(int first, int end) => new(
        _starts.Length - 1,
        from row in Enumerable.Range(first, end - first)
        from k in Enumerable.Range(_starts[row], _starts[row + 1] - _starts[row])
        select new Link(row, _columns[k] + _starts.Length - 1, _amounts[k]));
}
