using Google.Protobuf;
using Google.Protobuf.Collections;

namespace SignedOT.Protocol;

/// <summary>Turns a row-major matrix into blobs, and back.</summary>
internal static class MatrixBlobs
{
    private const int CellsPerPart = 1 << 20;

    public static MatrixRef AddMatrix(this BlobSet blobs, ReadOnlySpan<double> values, int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, rows * columns);
        var matrix = new MatrixRef { Rows = rows, Columns = columns };
        var rowsPerPart = Math.Max(1, CellsPerPart / columns);
        for (var top = 0; top < rows; top += rowsPerPart)
        {
            var count = Math.Min(rowsPerPart, rows - top);
            matrix.Parts.Add(blobs.Add(Part(values.Slice(top * columns, count * columns), count)));
        }

        return matrix;
    }

    public static void ReadMatrix(this IBlobSource blobs, MatrixRef matrix, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Length, matrix.Rows * matrix.Columns);
        foreach (var hash in matrix.Parts)
        {
            var part = blobs.Read(MatrixPart.Parser, hash);
            var cells = destination[..(part.Rows * matrix.Columns)];
            if (part.Sparse)
            {
                cells.Clear();
                for (var k = 0; k < part.Cells.Count; k++)
                {
                    cells[part.Cells[k]] = part.Values[k];
                }
            }
            else
            {
                part.Values.AsSpan().CopyTo(cells);
            }

            destination = destination[cells.Length..];
        }
    }

    public static T Read<T>(this IBlobSource blobs, MessageParser<T> parser, ByteString hash) where T : IMessage<T> =>
        parser.ParseFrom(blobs.Read(new ContentHash(hash)).Span);

    public static Span<double> AsSpan(this RepeatedField<double> values) => UnsafeCollectionOperations.AsSpan(values);

    public static void AddSpan(this RepeatedField<double> field, ReadOnlySpan<double> values)
    {
        var start = field.Count;
        UnsafeCollectionOperations.SetCount(field, start + values.Length);
        values.CopyTo(field.AsSpan()[start..]);
    }

    private static MatrixPart Part(ReadOnlySpan<double> values, int rows)
    {
        var part = new MatrixPart { Rows = rows, Sparse = values.Count(0.0) > values.Length / 2 };
        if (!part.Sparse)
        {
            part.Values.AddSpan(values);
            return part;
        }

        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] != 0)
            {
                part.Cells.Add(cell);
                part.Values.Add(values[cell]);
            }
        }

        return part;
    }
}
