using Microsoft.Data.Sqlite;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

internal sealed class SqliteSession(SqliteConnection connection, CancellationToken cancellation) : Session(cancellation)
{
    public override string Among(string argument) => $"IN (SELECT unhex(value) FROM json_each({argument}))";

    // The pragma frees one page for each row that is read from it.
    public override Task ShrinkAsync() => ForEachAsync("PRAGMA incremental_vacuum", _ => { });

    protected override Task InsertAsync(string table, string columns, IEnumerable<object[]> rows, string onConflict)
    {
        var count = columns.AsSpan().Count(',') + 1;
        using var command = Command($"INSERT INTO {table} ({columns}) VALUES ({Placeholders(count)}) {onConflict}", new object[count]);
        foreach (var row in rows)
        {
            Cancellation.ThrowIfCancellationRequested();
            for (var column = 0; column < count; column++)
            {
                command.Parameters[column].Value = row[column];
            }

            command.ExecuteNonQuery();
        }

        return Task.CompletedTask;
    }

    protected override SqliteCommand Command(string sql, object?[] arguments)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var index = 0; index < arguments.Length; index++)
        {
            command.Parameters.AddWithValue($"${index + 1}", arguments[index] switch
            {
                ContentHash hash => hash.ToArray(),
                ContentHash[] hashes => $"[{string.Join(',', hashes.Select(hash => $"\"{hash}\""))}]",
                var value => value ?? DBNull.Value,
            });
        }

        return command;
    }
}
