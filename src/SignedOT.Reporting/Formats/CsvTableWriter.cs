namespace SignedOT.Reporting.Formats;

internal sealed class CsvTableWriter : TableWriter
{
    private readonly Stream _stream;

    public CsvTableWriter(Stream stream, IReadOnlyList<Column> columns)
    {
        _stream = stream;
        var header = new CsvRows();
        foreach (var column in columns)
        {
            header.Text(column.Name);
        }

        header.End();
        header.MoveTo(stream);
    }

    public override ValueTask DisposeAsync() => _stream.DisposeAsync();

    protected override Rows NewRows() => new CsvRows();

    protected override ValueTask WriteAsync(Rows rows)
    {
        ((CsvRows)rows).MoveTo(_stream);
        return ValueTask.CompletedTask;
    }

    protected override Task FinishAsync() => _stream.FlushAsync();
}
