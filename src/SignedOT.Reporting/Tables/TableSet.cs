using SignedOT.Protocol;

namespace SignedOT.Reporting.Tables;

/// <summary>Tables that are filled in one pass over the same tasks.</summary>
internal sealed class TableSet(Selection selection) : IAsyncDisposable
{
    private readonly List<TaskTable> _tables = [];

    public void Add(TaskTable table) => _tables.Add(table);

    public async ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation)
    {
        if (selection.Keeps(outcome.Label))
        {
            foreach (var table in _tables)
            {
                await table.AddAsync(outcome, cancellation);
            }
        }
    }

    public async Task CompleteAsync()
    {
        foreach (var table in _tables)
        {
            await table.CompleteAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var table in _tables)
        {
            await table.DisposeAsync();
        }
    }
}
