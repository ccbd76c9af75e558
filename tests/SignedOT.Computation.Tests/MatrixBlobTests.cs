using Google.Protobuf;
using SignedOT.Protocol;

namespace SignedOT.Computation.Tests;

public sealed class MatrixBlobTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 3)]
    [InlineData(1100, 1000)]
    public void A_dense_part_is_the_very_message_that_protobuf_writes_so_stored_results_keep_their_keys(int rows, int columns)
    {
        double[] values = [.. Enumerable.Range(1, rows * columns).Select(cell => 1.0 / cell)];
        var blobs = new BlobSet();

        var matrix = blobs.AddMatrix(values, rows, columns);

        var parts = matrix.Parts.Select(hash => blobs.Read(MatrixPart.Parser, hash)).ToList();
        Assert.Equal(matrix.Parts, parts.Select(part => ContentHash.Of(part).ToByteString()));
        Assert.Equal(rows, parts.Sum(part => part.Rows));
        Assert.True(values.SequenceEqual(parts.SelectMany(part => part.Values)));
        Assert.True(values.AsSpan().SequenceEqual(Read(blobs, matrix)));
    }

    [Fact]
    public void Parts_of_any_height_and_kind_are_read()
    {
        var blobs = new BlobSet();
        ByteString[] parts =
        [
            blobs.Add(new MatrixPart { Rows = 1, Values = { 1, 2 } }),
            blobs.Add(new MatrixPart { Rows = 2, Sparse = true, Cells = { 3 }, Values = { 3 } }),
            blobs.Add(new MatrixPart { Rows = 1, Values = { 4, 5 } }),
        ];

        Assert.Equal([1, 2, 0, 0, 0, 3, 4, 5], Read(blobs, new MatrixRef { Rows = 4, Columns = 2, Parts = { parts } }));
    }

    private static double[] Read(BlobSet blobs, MatrixRef matrix)
    {
        var values = new double[matrix.Rows * matrix.Columns];
        Array.Fill(values, double.NaN);
        blobs.ReadMatrix(matrix, values);
        return values;
    }
}
