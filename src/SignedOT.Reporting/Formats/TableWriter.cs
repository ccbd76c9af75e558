namespace SignedOT.Reporting.Formats;

/// <summary>
/// Writes a table in pieces. A few pieces are filled at once on the thread pool, and they reach the file in the order they were added.
/// A new file format is a subclass of this and one of <see cref="Rows"/>.
/// </summary>
internal abstract class TableWriter : IAsyncDisposable
{
    private const int PiecesInFlight = 8;

    private readonly Queue<Task<Rows>> _pieces = new();

    public static string FileName(string table, ExportFormat format) => table + (format == ExportFormat.Parquet ? ".parquet" : ".csv");

    /// <summary>Takes over the stream.</summary>
    public static TableWriter Create(Stream stream, ExportFormat format, IReadOnlyList<Column> columns) =>
        format == ExportFormat.Parquet ? new ParquetTableWriter(stream, columns) : new CsvTableWriter(stream, columns);

    /// <summary>What <paramref name="fill"/> reads must not change until <see cref="DrainAsync"/> has returned.</summary>
    public async ValueTask AddAsync(Action<Rows> fill)
    {
        _pieces.Enqueue(Task.Run(() =>
        {
            var rows = NewRows();
            fill(rows);
            return rows;
        }));
        if (_pieces.Count >= PiecesInFlight)
        {
            await WriteAsync(await _pieces.Dequeue());
        }
    }

    public async Task DrainAsync()
    {
        while (_pieces.TryDequeue(out var piece))
        {
            await WriteAsync(await piece);
        }
    }

    /// <summary>Without this call the file is left unfinished.</summary>
    public async Task CompleteAsync()
    {
        await DrainAsync();
        await FinishAsync();
    }

    public abstract ValueTask DisposeAsync();

    protected abstract Rows NewRows();

    protected abstract ValueTask WriteAsync(Rows rows);

    protected abstract Task FinishAsync();
}
