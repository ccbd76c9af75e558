using System.Data.Common;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>One connection for a moment. SQL names its arguments $1, $2 and so on, and must be valid in both databases.</summary>
internal abstract class Session(CancellationToken cancellation)
{
    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public bool Abandoned { get; private set; }

    /// <summary>Statements may take as long as they need.</summary>
    public bool Patient { get; set; }

    protected CancellationToken Cancellation => cancellation;

    /// <summary>Has the transaction rolled back when the work returns.</summary>
    public void Abandon() => Abandoned = true;

    /// <returns>How many rows changed.</returns>
    public async Task<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        using var command = Command(sql, arguments);
        return await command.ExecuteNonQueryAsync(cancellation);
    }

    public async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object?[] arguments)
    {
        var rows = new List<T>();
        await ForEachAsync(sql, row => rows.Add(read(row)), arguments);
        return rows;
    }

    public async Task ForEachAsync(string sql, Action<DbDataReader> visit, params object?[] arguments)
    {
        using var command = Command(sql, arguments);
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
        {
            visit(reader);
        }
    }

    /// <summary>The test that a value is among those of an argument that is an array of <see cref="ContentHash"/>.</summary>
    public abstract string Among(string argument);

    /// <summary>Inserts rows in bulk, and skips those whose key is taken.</summary>
    /// <param name="table">The table's name.</param>
    /// <param name="columns">The columns' names, separated by commas.</param>
    /// <param name="rows">For each row, its values in the columns' order. None is null.</param>
    public Task InsertAsync(string table, string columns, IEnumerable<object[]> rows) =>
        InsertAsync(table, columns, rows, "ON CONFLICT DO NOTHING");

    /// <summary>Inserts rows whose keys are known to be free, which halves PostgreSQL's work.</summary>
    public Task AppendAsync(string table, string columns, IEnumerable<object[]> rows) => InsertAsync(table, columns, rows, "");

    /// <summary>Gives the space of deleted rows back to the file system, where the database does not do so itself.</summary>
    public virtual Task ShrinkAsync() => Task.CompletedTask;

    protected abstract Task InsertAsync(string table, string columns, IEnumerable<object[]> rows, string onConflict);

    protected abstract DbCommand Command(string sql, object?[] arguments);

    protected static string Placeholders(int count) => string.Join(", ", Enumerable.Range(1, count).Select(number => $"${number}"));
}

internal static class Rows
{
    public static byte[] GetBlob(this DbDataReader row, int column) => (byte[])row.GetValue(column);

    public static ContentHash GetHash(this DbDataReader row, int column) => new(row.GetBlob(column));
}
