using Npgsql;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

internal sealed class PostgresSession(NpgsqlConnection connection, CancellationToken cancellation) : Session(cancellation)
{
    private const int BytesPerStatement = 8 << 20;

    public override string Among(string argument) => $"= ANY({argument})";

    protected override async Task InsertAsync(string table, string columns, IEnumerable<object[]> rows, string onConflict)
    {
        rows = rows.Select(row => Array.ConvertAll(row, value => value is ReadOnlyMemory<byte> bytes ? bytes.ToArray() : value));
        foreach (var group in rows.ChunkByWeight(row => row.Sum(value => value is byte[] bytes ? bytes.Length : 8), BytesPerStatement))
        {
            object[] arrays = [.. group[0].Select((_, column) => Column(group, column))];
            await ExecuteAsync($"INSERT INTO {table} ({columns}) SELECT * FROM unnest({Placeholders(arrays.Length)}) {onConflict}", arrays);
        }
    }

    protected override NpgsqlCommand Command(string sql, object?[] arguments)
    {
        var command = new NpgsqlCommand(sql, connection);
        if (Patient)
        {
            command.CommandTimeout = 0;
        }

        foreach (var argument in arguments)
        {
            command.Parameters.Add(new NpgsqlParameter
            {
                Value = argument switch
                {
                    ContentHash hash => hash.ToArray(),
                    ContentHash[] hashes => Array.ConvertAll(hashes, hash => hash.ToArray()),

                    // PostgreSQL's text cannot hold a NUL.
                    string text => text.Replace('\0', '\uFFFD'),
                    _ => argument ?? DBNull.Value,
                },
            });
        }

        return command;
    }

    private static Array Column(List<object[]> rows, int column)
    {
        var values = Array.CreateInstance(rows[0][column].GetType(), rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            values.SetValue(rows[row][column], row);
        }

        return values;
    }
}
