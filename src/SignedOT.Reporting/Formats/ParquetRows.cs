using System.Collections;

namespace SignedOT.Reporting.Formats;

/// <summary>Rows held column by column. Labels are kept exactly: a Parquet reader knows that they are text.</summary>
internal sealed class ParquetRows(IReadOnlyList<Column> columns) : Rows
{
    private int _next;

    public IReadOnlyList<IList> Columns { get; } =
    [
        .. columns.Select(IList (column) => column.Type switch
        {
            ColumnType.Text => new List<string?>(),
            ColumnType.Number => new List<double?>(),
            ColumnType.Integer => new List<long?>(),
            _ => new List<bool?>(),
        }),
    ];

    public int Count => Columns[0].Count;

    public override Rows Add(Cell cell) => cell.Text is null ? Number(cell.Number) : Append<string?>(cell.Text);

    public override Rows Number(double value) => Append<double?>(double.IsFinite(value) ? value : null);

    public override Rows Integer(long? value) => Append(value);

    public override Rows Flag(bool? value) => Append(value);

    public override Rows Blank()
    {
        Columns[_next++].Add(null);
        return this;
    }

    public override void End() => _next = 0;

    public void AddRange(ParquetRows other)
    {
        foreach (var (mine, theirs) in Columns.Zip(other.Columns))
        {
            Extend<string?>(mine, theirs);
            Extend<double?>(mine, theirs);
            Extend<long?>(mine, theirs);
            Extend<bool?>(mine, theirs);
        }
    }

    public void Clear()
    {
        foreach (var column in Columns)
        {
            column.Clear();
        }
    }

    private static void Extend<T>(IList mine, IList theirs) => (mine as List<T>)?.AddRange((List<T>)theirs);

    private ParquetRows Append<T>(T value)
    {
        ((List<T>)Columns[_next++]).Add(value);
        return this;
    }
}
