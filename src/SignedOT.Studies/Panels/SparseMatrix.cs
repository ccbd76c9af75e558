using System.Runtime.CompilerServices;
using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>The pairs that a table lists for one date, in an order that does not depend on the file's.</summary>
/// <param name="Cells">Row times the number of columns, plus column. Ascending.</param>
/// <param name="Values">One for each cell.</param>
/// <param name="Origins">Where each is in the table.</param>
internal sealed record SparseMatrix(int[] Cells, double[] Values, int[] Origins)
{
    private const int CellsPerPart = 1 << 20;

    /// <summary>Pairs with a label whose position is -1 are left out. A pair that comes twice is a problem.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseMatrix Of(DatedCells source, int date, int[] rows, int[] columns, Sides sides, Findings findings)
    {
        var table = source.Table;
        var listed = source[date];
        var (keys, count) = (new long[listed.Length], 0);
        foreach (var cell in listed)
        {
            if (rows[table.Id(table.First, cell)] is >= 0 and var row && columns[table.Id(table.Second, cell)] is >= 0 and var column)
            {
                keys[count++] = ((long)((row * sides.ColumnCount) + column) << 32) | (uint)cell;
            }
        }

        Sort(keys.AsSpan(0, count), sides.RowCount * sides.ColumnCount);
        var matrix = new SparseMatrix(new int[count], new double[count], new int[count]);
        for (var k = 0; k < count; k++)
        {
            // Adding zero turns -0 into 0, so that both give the same bytes.
            (matrix.Cells[k], matrix.Origins[k], matrix.Values[k]) = ((int)(keys[k] >> 32), (int)keys[k], table.Values[(int)keys[k]] + 0.0);
            if (k > 0 && matrix.Cells[k] == matrix.Cells[k - 1])
            {
                table.ReportDuplicate(matrix.Origins[k], matrix.Origins[k - 1], findings);
            }
        }

        return matrix;
    }

    /// <summary>Stores it a band of rows at a time, so that the whole matrix is never dense.</summary>
    public MatrixRef Store(BlobSet blobs, Sides sides)
    {
        var matrix = new MatrixRef { Rows = sides.RowCount, Columns = sides.ColumnCount };
        var (rowsPerPart, next) = (CellsPerPart / matrix.Columns, 0);
        for (var top = 0; top < matrix.Rows; top += rowsPerPart)
        {
            var part = new MatrixPart { Rows = Math.Min(rowsPerPart, matrix.Rows - top), Sparse = true };
            var (first, length) = (top * matrix.Columns, part.Rows * matrix.Columns);
            for (; next < Cells.Length && Cells[next] < first + length; next++)
            {
                if (Values[next] != 0)
                {
                    part.Cells.Add(Cells[next] - first);
                    part.Values.Add(Values[next]);
                }
            }

            matrix.Parts.AddRange(
                2 * part.Cells.Count < length ? [blobs.Add(part)] : blobs.AddMatrix(Dense(part, length), part.Rows, matrix.Columns).Parts);
        }

        return matrix;
    }

    // By the upper half, a byte at a time. That is stable, so the lower half stays in order, and several times faster than comparing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(Span<long> keys, int cells)
    {
        var (sorted, next) = (LargeArrays.Allocate<long>(keys.Length), new int[257]);
        for (var shift = 32; shift < 64 && (cells - 1) >> (shift - 32) > 0; shift += 8)
        {
            Array.Clear(next);
            foreach (var key in keys)
            {
                next[(byte)(key >> shift) + 1]++;
            }

            for (var digit = 0; digit < 256; digit++)
            {
                next[digit + 1] += next[digit];
            }

            foreach (var key in keys)
            {
                sorted[next[(byte)(key >> shift)]++] = key;
            }

            sorted.CopyTo(keys);
        }
    }

    private static double[] Dense(MatrixPart part, int length)
    {
        var values = new double[length];
        for (var k = 0; k < part.Cells.Count; k++)
        {
            values[part.Cells[k]] = part.Values[k];
        }

        return values;
    }
}
