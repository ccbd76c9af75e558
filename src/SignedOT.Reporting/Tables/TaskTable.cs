using SignedOT.Protocol;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>A table that starts with the four keys and grows task by task, as the results stream past.</summary>
internal abstract class TaskTable(ExportContext export, string name, IReadOnlyList<Column> columns) : IAsyncDisposable
{
    protected ExportContext Export { get; } = export;

    protected TableWriter Table { get; } = export.CreateTable(name, [.. Keys.Columns, .. columns]);

    /// <summary>Adds the rows of one task that the filters keep.</summary>
    public abstract ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation);

    public virtual Task CompleteAsync() => Table.CompleteAsync();

    public virtual ValueTask DisposeAsync() => Table.DisposeAsync();
}
