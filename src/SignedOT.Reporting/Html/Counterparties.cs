using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Threading;

namespace SignedOT.Reporting.Html;

/// <summary>The largest cells in each row and each column of a snapshot, by the larger of the estimate and the observed value.</summary>
internal sealed class Counterparties
{
    // Wide enough for the processor to see each row of a strip coming.
    private const int StripWidth = 1024;

    private readonly int _most;
    private readonly int _rows;

    // By series, then rank: the counterparty's position on the other side, and the cell's size. Zero where there are no more.
    private readonly int[] _partners;
    private readonly double[] _sizes;

    // The size that a cell must pass to enter each series' list.
    private readonly double[] _floors;

    public Counterparties(Snapshot snapshot, int most)
    {
        (_most, _rows) = (most, snapshot.Estimate.Rows);
        _floors = new double[_rows + snapshot.Estimate.Columns];
        (_partners, _sizes) = (new int[_floors.Length * most], new double[_floors.Length * most]);
        var (estimate, observed) = (snapshot.Estimate, snapshot.Observed ?? snapshot.Estimate);
        Cores.ForRuns(_rows, estimate.Columns, (first, end) =>
        {
            for (var row = first; row < end; row++)
            {
                Offer(row, 0, estimate.Row(row), observed.Row(row), toColumns: false);
            }
        });
        Cores.For((estimate.Columns + StripWidth - 1) / StripWidth, strip =>
        {
            var columns = (strip * StripWidth)..Math.Min(estimate.Columns, (strip + 1) * StripWidth);
            for (var row = 0; row < _rows; row++)
            {
                Offer(row, strip * StripWidth, estimate.Row(row)[columns], observed.Row(row)[columns], toColumns: true);
            }
        });
    }

    /// <summary>A series' counterparties on the other side, largest first. The rows are the first series, and the columns follow.</summary>
    public ReadOnlySpan<int> Of(int series) =>
        _partners.AsSpan(series * _most, _sizes.AsSpan(series * _most, _most).IndexOf(0) is >= 0 and var count ? count : _most);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int row, int left, ReadOnlySpan<double> estimate, ReadOnlySpan<double> observed, bool toColumns)
    {
        for (var start = 0; start < estimate.Length; start += Vector<double>.Count)
        {
            // Nearly all cells are too small, and are passed over a vector at a time.
            var end = Math.Min(start + Vector<double>.Count, estimate.Length);
            if (end - start == Vector<double>.Count && Vector.LessThanOrEqualAll(
                Vector.MaxNative(Vector.Abs(Vector.Create(estimate[start..])), Vector.Abs(Vector.Create(observed[start..]))),
                toColumns ? new Vector<double>(_floors, _rows + left + start) : new Vector<double>(_floors[row])))
            {
                continue;
            }

            for (var column = start; column < end; column++)
            {
                var (series, partner) = toColumns ? (_rows + left + column, row) : (row, left + column);
                if (double.MaxNative(Math.Abs(estimate[column]), Math.Abs(observed[column])) is var size && size > _floors[series])
                {
                    Keep(series, partner, size);
                }
            }
        }
    }

    private void Keep(int series, int partner, double size)
    {
        var (first, place) = (series * _most, ((series + 1) * _most) - 1);
        for (; place > first && _sizes[place - 1] < size; place--)
        {
            (_partners[place], _sizes[place]) = (_partners[place - 1], _sizes[place - 1]);
        }

        (_partners[place], _sizes[place]) = (partner, size);
        _floors[series] = _sizes[first + _most - 1];
    }
}
