using SignedOT.Store.Databases;

[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace SignedOT.Cluster.Tests.Rigs;

public enum Backend
{
    Sqlite,
    Postgres,
}

/// <summary>One PostgreSQL for all the tests that leave it running, started when the first needs it.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private static readonly Lazy<Task<PostgresServer>> Server = new(PostgresServer.CreateAsync);

    public static Task<PostgresServer> GetAsync() => Server.Value;

    public static async Task<string> CreateDatabaseAsync() => await (await Server.Value).CreateDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (Server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await Server.Value).DisposeAsync();
        }
    }
}

/// <summary>An empty store, and a look inside it that goes past the coordinator.</summary>
internal sealed record TestStore(string? Folder, string? Connection)
{
    public string[] Flags => Folder is not null ? ["--store", Folder] : ["--database", Connection!];

    public static async Task<TestStore> CreateAsync(Backend backend, string folder) =>
        backend == Backend.Sqlite ? new(folder, null) : new(null, await SharedPostgres.CreateDatabaseAsync());

    public async Task<long> CountAsync(string rows)
    {
        await using var database = Open();
        return (await database.QueryAsync($"SELECT count(*) FROM {rows}", row => row.GetInt64(0), [], Limit))[0];
    }

    /// <summary>On SQLite, only while no coordinator has the store.</summary>
    public async Task ExecuteAsync(string sql)
    {
        await using var database = Open(SqliteMode.Fast);
        await (Folder is null ? Task.CompletedTask : database.OpenAsync(Limit));
        await database.ExecuteAsync(sql, [], Limit);
    }

    public Database Open(SqliteMode mode = SqliteMode.ReadOnly) =>
        Folder is not null ? new SqliteDatabase(Folder, mode) : new PostgresDatabase(Connection!);
}
