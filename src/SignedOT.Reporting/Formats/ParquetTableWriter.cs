using System.Collections;
using Parquet;
using Parquet.Schema;

namespace SignedOT.Reporting.Formats;

/// <summary>Holds one row group in memory at a time.</summary>
internal sealed class ParquetTableWriter(Stream stream, IReadOnlyList<Column> columns) : TableWriter
{
    private const int RowsPerGroup = 1 << 17;

    private readonly ParquetSchema _schema = new(columns.Select(Field));
    private readonly ParquetRows _group = new(columns);
    private ParquetWriter? _writer;

    public override ValueTask DisposeAsync() => stream.DisposeAsync();

    protected override Rows NewRows() => new ParquetRows(columns);

    protected override async ValueTask WriteAsync(Rows rows)
    {
        _group.AddRange((ParquetRows)rows);
        if (_group.Count >= RowsPerGroup)
        {
            await WriteGroupAsync(await OpenAsync());
        }
    }

    protected override async Task FinishAsync()
    {
        // Disposing the writer is what adds the footer, so a table that was not completed never looks whole.
        await using var writer = await OpenAsync();
        if (_group.Count > 0)
        {
            await WriteGroupAsync(writer);
        }
    }

    private static Field Field(Column column) => column.Type switch
    {
        ColumnType.Text => new DataField<string>(column.Name, nullable: true),
        ColumnType.Number => new DataField<double?>(column.Name),
        ColumnType.Integer => new DataField<long?>(column.Name),
        _ => new DataField<bool?>(column.Name),
    };

    private static Task WriteColumnAsync(ParquetRowGroupWriter group, DataField field, IList values) => values switch
    {
        List<double?> numbers => group.WriteAsync<double>(field, numbers.ToArray()),
        List<long?> integers => group.WriteAsync<long>(field, integers.ToArray()),
        List<bool?> flags => group.WriteAsync<bool>(field, flags.ToArray()),
        _ => group.WriteAsync(field, (List<string?>)values),
    };

    private async Task<ParquetWriter> OpenAsync() => _writer ??= await ParquetWriter.CreateAsync(_schema, stream);

    private async Task WriteGroupAsync(ParquetWriter writer)
    {
        using var group = writer.CreateRowGroup();
        foreach (var (field, values) in _schema.DataFields.Zip(_group.Columns))
        {
            await WriteColumnAsync(group, field, values);
        }

        _group.Clear();
    }
}
