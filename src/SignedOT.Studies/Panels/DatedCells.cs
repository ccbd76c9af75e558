using System.Runtime.CompilerServices;
using SignedOT.Numerics;

namespace SignedOT.Studies.Panels;

/// <summary>A table's numbers, sorted by date, so that one date can be worked on at a time.</summary>
internal sealed class DatedCells
{
    private readonly int[] _cells;
    private readonly int[] _starts;

    /// <param name="table">With its missing values settled.</param>
    /// <param name="dates">The date of each of its period labels, or -1 to leave that period out.</param>
    /// <param name="count">The number of dates.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DatedCells(Table table, int[] dates, int count)
    {
        Table = table;
        var (values, rows, width, periods) = (table.Values, table.Rows, table.Width, table.PeriodKey);
        _starts = new int[count + 1];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < width; column++)
            {
                if (dates[periods[row, column]] is >= 0 and var date && double.IsFinite(values[(row * width) + column]))
                {
                    _starts[date + 1]++;
                }
            }
        }

        for (var date = 0; date < count; date++)
        {
            _starts[date + 1] += _starts[date];
        }

        _cells = LargeArrays.Allocate<int>(_starts[count]);
        var next = _starts[..count];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < width; column++)
            {
                if (dates[periods[row, column]] is >= 0 and var date && double.IsFinite(values[(row * width) + column]))
                {
                    _cells[next[date]++] = (row * width) + column;
                }
            }
        }
    }

    public Table Table { get; }

    public ReadOnlySpan<int> this[int date] => _cells.AsSpan(_starts[date].._starts[date + 1]);

    /// <summary>The spellings of a key that have a number at some date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IEnumerable<string> Used(KeyColumn key)
    {
        var used = new bool[key.Labels.Count];
        for (var (k, unused) = (0, used.Length); k < _cells.Length && unused > 0; k++)
        {
            ref var isUsed = ref used[Table.Id(key, _cells[k])];
            (unused, isUsed) = (unused - (isUsed ? 0 : 1), true);
        }

        return key.Spellings.Where((_, id) => used[id]);
    }
}
