using System.Globalization;
using System.Text;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tests;

public sealed class CsvTests
{
    [Theory]
    [InlineData("Société Générale", "Société Générale")]
    [InlineData("007", "007")]
    [InlineData("-1", "-1")]
    [InlineData("+2.5", "+2.5")]
    [InlineData("A-B=C", "A-B=C")]
    [InlineData("'t Hooft", "'t Hooft")]
    [InlineData("<b>A&B</b>", "<b>A&B</b>")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("'=1+1", "''=1+1")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("A, \"B\"", "\"A, \"\"B\"\"\"")]
    [InlineData("two\nlines", "\"two\nlines\"")]
    public void Only_a_label_that_a_spreadsheet_would_evaluate_is_guarded(string label, string written) =>
        Assert.Equal(written, Encoding.UTF8.GetString(new Cell(label).Csv));

    [Fact]
    public async Task Numbers_round_trip_in_order_and_those_that_are_not_finite_are_blank()
    {
        var random = new Random(1);
        double[] numbers =
        [
            0, double.Epsilon, double.MinValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity,
            .. Enumerable.Range(0, 50_000).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))),
            .. Enumerable.Range(0, 20_000).Select(_ => random.Next(-300, 300) / 7.0),
        ];
        var stream = new MemoryStream();
        await using (var table = TableWriter.Create(stream, ExportFormat.Csv, [.. Column.Numbers("value")]))
        {
            foreach (var piece in numbers.Chunk(4000))
            {
                await table.AddAsync(rows => Array.ForEach(piece, number => rows.Number(number).End()));
            }

            await table.CompleteAsync();
        }

        var lines = Encoding.UTF8.GetString(stream.ToArray()).Split('\n')[1..^1];
        Assert.Equal(
            numbers.Select(number => double.IsFinite(number) ? number : (double?)null),
            lines.Select(line => line == "" ? (double?)null : double.Parse(line, CultureInfo.InvariantCulture)));
    }
}
