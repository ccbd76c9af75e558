namespace SignedOT.Numerics.Couplings;

/// <summary>A matrix that is read a line at a time, and may be no more than a formula.</summary>
internal abstract class Cells(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>destination = first + step·slope</summary>
    public static void Combine(Cells first, Cells? slope, double step, Matrix destination)
    {
        var buffer = new double[first.Columns];
        for (var i = 0; i < first.Rows; i++)
        {
            first.CopyRow(i, destination.Row(i));
            if (slope is not null)
            {
                Vectors.AddScaled(destination.Row(i), step, slope.Row(i, buffer));
            }
        }
    }

    /// <returns>The row, in <paramref name="buffer"/> only if it had to be computed.</returns>
    public abstract ReadOnlySpan<double> Row(int row, Span<double> buffer);

    public abstract void CopyColumn(int column, Span<double> destination);

    public void CopyRow(int row, Span<double> destination) => Row(row, destination).CopyTo(destination);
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

/// <summary>rowTerms[i] + columnTerms[j]</summary>
internal sealed class SeparableCells(double[] rowTerms, double[] columnTerms) : Cells(rowTerms.Length, columnTerms.Length)
{
    public double[] RowTerms { get; } = rowTerms;

    public double[] ColumnTerms { get; } = columnTerms;

    public override ReadOnlySpan<double> Row(int row, Span<double> buffer)
    {
        Vectors.Affine(buffer, 1, ColumnTerms, RowTerms[row]);
        return buffer;
    }

    public override void CopyColumn(int column, Span<double> destination) => Vectors.Affine(destination, 1, RowTerms, ColumnTerms[column]);
}
