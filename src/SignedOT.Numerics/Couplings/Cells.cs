using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>A matrix that is read a line at a time, by any number of threads, and may be no more than a formula.</summary>
internal abstract class Cells(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>The columns outside of which every cell is zero, in any order.</summary>
    public virtual int[] Occupied => field ??= [.. Enumerable.Range(0, Columns)];

    /// <summary>The same cells in a form whose spectrum is cheap, where one is known.</summary>
    public OuterSum? Formula { get; set; }

    /// <summary>destination = first + step·slope</summary>
    public static void Combine(Cells first, Cells? slope, double step, Matrix destination) =>
        Cores.ForRuns(first.Rows, first.Columns, (top, end) =>
        {
            var buffer = new double[slope?.Columns ?? 0];
            for (var i = top; i < end; i++)
            {
                first.CopyRow(i, destination.Row(i));
                if (slope is not null)
                {
                    Vectors.AddScaled(destination.Row(i), step, slope.Row(i, buffer));
                }
            }
        });

    /// <returns>The row, in <paramref name="buffer"/> only if it had to be computed.</returns>
    public abstract ReadOnlySpan<double> Row(int row, Span<double> buffer);

    /// <summary>As <see cref="Row"/>, with only the cells of the <see cref="Occupied"/> columns.</summary>
    public virtual ReadOnlySpan<double> OccupiedRow(int row, Span<double> buffer) => Row(row, buffer);

    public virtual void CopyColumn(int column, Span<double> destination)
    {
        var buffer = new double[Columns];
        for (var i = 0; i < destination.Length; i++)
        {
            destination[i] = Row(i, buffer)[column];
        }
    }

    public void CopyRow(int row, Span<double> destination) => Row(row, destination).CopyTo(destination);

    public void CopyOccupied(int row, Span<double> destination) => OccupiedRow(row, destination).CopyTo(destination);
}

internal sealed class StoredCells(Matrix matrix) : Cells(matrix.Rows, matrix.Columns)
{
    public override ReadOnlySpan<double> Row(int row, Span<double> buffer) => matrix.Row(row);

    public override void CopyColumn(int column, Span<double> destination)
    {
        var values = matrix.Values;
        for (int i = 0, cell = column; i < destination.Length; i++, cell += Columns)
        {
            destination[i] = values[cell];
        }
    }
}

/// <summary>The first rows and columns of a sheet.</summary>
internal sealed class SheetCells(Sheet sheet, int rows, int columns) : Cells(rows, columns)
{
    public override ReadOnlySpan<double> Row(int row, Span<double> buffer) => sheet.Row(row)[..Columns];

    public override void CopyColumn(int column, Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i++)
        {
            destination[i] = sheet.Row(i)[column];
        }
    }
}

/// <summary>rowTerms[i] + columnTerms[j]</summary>
internal sealed class SeparableCells(double[] rowTerms, double[] columnTerms) : Cells(rowTerms.Length, columnTerms.Length)
{
    public OuterSum AsOuterSum() => new([new(RowTerms, Vectors.Ones(Columns)), new(Vectors.Ones(Rows), ColumnTerms)]);

    public double[] RowTerms { get; } = rowTerms;

    public double[] ColumnTerms { get; } = columnTerms;

    public override ReadOnlySpan<double> Row(int row, Span<double> buffer)
    {
        Vectors.Affine(buffer, 1, ColumnTerms, RowTerms[row]);
        return buffer;
    }

    public override void CopyColumn(int column, Span<double> destination) => Vectors.Affine(destination, 1, RowTerms, ColumnTerms[column]);
}
