using System.Runtime.InteropServices;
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
        var rowsPerPart = RowsPerPart(columns);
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
            destination = destination[ReadPart(blobs.Read(new ContentHash(hash)).Span, matrix.Columns, destination)..];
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

    private static byte[] Part(ReadOnlySpan<double> values, int rows)
    {
        if (values.Count(0.0) <= values.Length / 2)
        {
            var (head, numbers) = (DenseHead(rows, values.Length), MemoryMarshal.AsBytes(values).Length);
            var bytes = GC.AllocateUninitializedArray<byte>(head.Length + numbers);
            head.CopyTo(bytes, 0);
            MemoryMarshal.AsBytes(values).CopyTo(bytes.AsSpan(head.Length));
            return bytes;
        }

        var part = new MatrixPart { Rows = rows, Sparse = true };
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] != 0)
            {
                part.Cells.Add(cell);
                part.Values.Add(values[cell]);
            }
        }

        return part.ToByteArray();
    }

    /// <returns>How many cells the part has.</returns>
    private static int ReadPart(ReadOnlySpan<byte> bytes, int columns, Span<double> destination)
    {
        var rows = Math.Min(RowsPerPart(columns), destination.Length / columns);
        var head = DenseHead(rows, rows * columns);
        if (bytes.Length == head.Length + (sizeof(double) * rows * columns) && bytes.StartsWith(head))
        {
            bytes[head.Length..].CopyTo(MemoryMarshal.AsBytes(destination));
            return rows * columns;
        }

        var part = MatrixPart.Parser.ParseFrom(bytes);
        var cells = destination[..(part.Rows * columns)];
        if (!part.Sparse)
        {
            part.Values.AsSpan().CopyTo(cells);
            return cells.Length;
        }

        cells.Clear();
        for (var k = 0; k < part.Cells.Count; k++)
        {
            cells[part.Cells[k]] = part.Values[k];
        }

        return cells.Length;
    }

    private static int RowsPerPart(int columns) => Math.Max(1, CellsPerPart / columns);

    // A dense part is this and then its numbers as they lie in memory, so no message need hold a further copy of them.
    private static byte[] DenseHead(int rows, int cells)
    {
        using var head = new MemoryStream();
        using (var output = new CodedOutputStream(head, bufferSize: 16, leaveOpen: true))
        {
            new MatrixPart { Rows = rows }.WriteTo(output);
            output.WriteTag(MatrixPart.ValuesFieldNumber, WireFormat.WireType.LengthDelimited);
            output.WriteLength(sizeof(double) * cells);
        }

        return head.ToArray();
    }
}
