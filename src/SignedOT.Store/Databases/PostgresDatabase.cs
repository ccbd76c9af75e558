using System.Data.Common;
using Npgsql;
using SignedOT.Protocol;

namespace SignedOT.Store.Databases;

/// <summary>A store in PostgreSQL, which any number of replicas share.</summary>
internal sealed class PostgresDatabase : Database
{
    public const string Name = "postgresql";

    // Any number that other users of the database are unlikely to pick.
    private const long WritersLock = 0x5369676E65644F54;

    // A replica that freezes inside a transaction would otherwise keep its locks, and stop the others.
    private const string SessionSettings = "SET idle_in_transaction_session_timeout = '10s'";
    private const string IdleTooLong = "25P03";

    private readonly NpgsqlDataSource _source;
    private readonly string _place;

    public PostgresDatabase(string connection)
    {
        var settings = Settings(connection);
        _place = $"{settings.Host}:{settings.Port}";
        _source = new NpgsqlDataSourceBuilder(settings.ConnectionString)
            .UsePhysicalConnectionInitializer(
                opened =>
                {
                    using var command = new NpgsqlCommand(SessionSettings, opened);
                    command.ExecuteNonQuery();
                },
                async opened =>
                {
                    await using var command = new NpgsqlCommand(SessionSettings, opened);
                    await command.ExecuteNonQueryAsync();
                })
            .Build();
    }

    public override string Dialect => Name;

    public DbDataSource Source => _source;

    /// <summary>Reads a connection string or a URL, and fills in defaults that suit a coordinator.</summary>
    public static NpgsqlConnectionStringBuilder Settings(string connection)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "signedot",
            MaxAutoPrepare = 128,
            MaxPoolSize = 20,
            Timeout = 5,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        try
        {
            var given = connection.Split("://")[0] is "postgres" or "postgresql" ? FromUrl(new Uri(connection)) : new(connection);
            foreach (var (key, value) in given)
            {
                settings[key] = value;
            }
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's own message may quote the password.
            settings.Host = null;
        }

        settings.NoResetOnClose = true;
        return string.IsNullOrWhiteSpace(settings.Host)
            ? throw new InvalidInputException(
                "--database is not a PostgreSQL connection. Write it like \"Host=db;Database=signedot;Username=signedot;Password=...\", "
                + "or like postgresql://signedot:PASSWORD@db/signedot.")
            : settings;
    }

    public override Task OpenAsync(CancellationToken cancellation) => Schema.UpgradeAsync(this, cancellation);

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override async Task<T> RunAsync<T>(Access access, Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using var connection = await _source.OpenConnectionAsync(cancellation);
            var session = new PostgresSession(connection, patient: access == Access.WriteAlone, cancellation);
            if (access == Access.Read)
            {
                return await work(session);
            }

            await using var transaction = await connection.BeginTransactionAsync(cancellation);
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock{(access == Access.Write ? "_shared" : "")}({WritersLock})");
            var answer = await work(session);
            if (!session.Abandoned)
            {
                await transaction.CommitAsync(cancellation);
            }

            return answer;
        }
        catch (Exception error) when (error is NpgsqlException or System.Net.Sockets.SocketException or TimeoutException)
        {
            var outage = error is not PostgresException refusal
                || refusal is { IsTransient: true, SqlState: not PostgresErrorCodes.DiskFull }
                    or { SqlState: IdleTooLong };
            throw new StoreException($"PostgreSQL at {_place} failed: {error.Message}", outage, error);
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = user[0],
            Password = user.ElementAtOrDefault(1),
        };
        foreach (var pair in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).Select(text => text.Split('=', 2)))
        {
            var value = Uri.UnescapeDataString(pair[^1]);
            settings[pair[0] == "sslrootcert" ? "Root Certificate" : pair[0].Replace('_', ' ')] =
                pair[0] == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }

        return settings;
    }
}
