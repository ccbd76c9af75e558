using System.Buffers;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>A matrix with empty columns, as most are where few entities borrow. Only the others are ever computed.</summary>
/// <param name="rows">The number of rows.</param>
/// <param name="columns">The number of columns, empty ones included.</param>
/// <param name="occupied">The columns that are not empty.</param>
/// <param name="fill">Writes a row's cells in those columns.</param>
internal sealed class NarrowCells(int rows, int columns, int[] occupied, RowAction fill) : Cells(rows, columns)
{
    public override int[] Occupied => occupied;

    /// <summary>A view of a matrix that is empty outside some columns, which are ascending.</summary>
    public static Cells Of(Matrix matrix, int[] occupied) => occupied.Length == matrix.Columns
        ? new StoredCells(matrix)
        : new NarrowCells(matrix.Rows, matrix.Columns, occupied, (i, row) => Vectors.Gather(matrix.Row(i), occupied, row));

    /// <summary>Whether the cells fill at most half of the columns, which is when a copy of them is worth its memory.</summary>
    public static bool AreFew(int occupied, int columns) => 2 * occupied <= columns;

    /// <summary>The same cells, for reading many times. Narrow ones are copied side by side into <paramref name="scratch"/>.</summary>
    public static Cells Packed(Cells cells, Scratch scratch)
    {
        if (!AreFew(cells.Occupied.Length, cells.Columns))
        {
            return cells;
        }

        var packed = scratch.Matrix(cells.Rows, cells.Occupied.Length);
        Cores.ForRuns(cells.Rows, cells.Columns, (first, end) =>
        {
            for (var i = first; i < end; i++)
            {
                cells.CopyOccupied(i, packed.Row(i));
            }
        });
        return new NarrowCells(cells.Rows, cells.Columns, cells.Occupied, packed.CopyRow) { Formula = cells.Formula };
    }

    public override ReadOnlySpan<double> OccupiedRow(int row, Span<double> buffer)
    {
        fill(row, buffer);
        return buffer;
    }

    public override ReadOnlySpan<double> Row(int row, Span<double> buffer)
    {
        var values = ArrayPool<double>.Shared.Rent(occupied.Length);
        fill(row, values.AsSpan(0, occupied.Length));
        buffer.Clear();
        Vectors.Scatter(values, occupied, buffer);
        ArrayPool<double>.Shared.Return(values);
        return buffer;
    }
}
