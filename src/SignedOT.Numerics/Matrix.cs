namespace SignedOT.Numerics;

/// <summary>A dense matrix of doubles, stored row by row.</summary>
public sealed class Matrix
{
    private readonly double[] _storage;
    private readonly int _start;

    /// <summary>Creates a matrix of zeros.</summary>
    public Matrix(int rows, int columns) : this(rows, columns, new double[CellCount(rows, columns)], 0)
    {
    }

    /// <summary>Creates a matrix from a copy of <paramref name="values"/>, given row by row.</summary>
    public Matrix(int rows, int columns, ReadOnlySpan<double> values) : this(rows, columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, rows * columns);
        values.CopyTo(Values);
    }

    internal Matrix(int rows, int columns, double[] storage, int start) =>
        (Rows, Columns, _storage, _start) = (rows, columns, storage, start);

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>Every cell, row by row.</summary>
    public Span<double> Values => _storage.AsSpan(_start, Rows * Columns);

    internal bool HasNegativeCell => Values.ContainsAnyInRange(double.MinValue, -double.Epsilon);

    /// <summary>The cell in row <paramref name="row"/> and column <paramref name="column"/>, both from 0.</summary>
    public ref double this[int row, int column] => ref Row(row)[column];

    /// <summary>The cells of one row.</summary>
    public Span<double> Row(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        return _storage.AsSpan(_start + (row * Columns), Columns);
    }

    /// <summary>An uninitialised matrix for the kernels to read many times. It is never pooled.</summary>
    internal static Matrix Aligned(int rows, int columns) =>
        AlignedBuffers.Wrap(AlignedBuffers.Allocate(CellCount(rows, columns) + AlignedBuffers.Slack), rows, columns);

    internal void CopyRow(int row, Span<double> destination) => Row(row).CopyTo(destination);

    internal void SetRow(int row, Span<double> values) => values.CopyTo(Row(row));

    private static int CellCount(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return checked(rows * columns);
    }
}
