using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace SignedOT.Store.Databases;

/// <summary>A store in PostgreSQL, which any number of replicas share.</summary>
internal sealed class PostgresDatabase : Database
{
    public const string Name = "postgresql";

    /// <summary>A replica that freezes inside a transaction would otherwise keep its locks, and stop the others.</summary>
    public const string LimitIdleTransaction = $"set_config('{IdleLimit}', '10s', true)";

    private const string IdleLimit = "idle_in_transaction_session_timeout";
    private const string IdleTooLong = "25P03";
    private const string LockIsBusy = PostgresErrorCodes.LockNotAvailable;

    // Any number that other users of the database are unlikely to pick.
    private const long SweepLock = 0x5369676E65644F54;

    // Whoever wants the shared lock queues behind a sweep that waits for it. So a sweep waits briefly, and then makes way.
    private const string SweepPatience = "200ms";
    private static readonly TimeSpan SweepPause = TimeSpan.FromSeconds(1);

    private readonly NpgsqlConnectionStringBuilder _settings;

    // Sweeps wait for each other here, and not on a connection each.
    private readonly SemaphoreSlim _sweeping = new(1);
    private NpgsqlDataSource _store;
    private NpgsqlDataSource? _scheduler;
    private volatile bool _refusedWrite;

    public PostgresDatabase(string connection)
    {
        _settings = PostgresSettings.Read(connection);
        _store = Pool(1);
    }

    public override string Dialect => Name;

    /// <summary>A pooler such as PgBouncer may run each transaction in another session. Taken to be so until the store is open.</summary>
    public bool IsBehindPooler { get; private set; } = true;

    /// <summary>Quartz's own pool. A replica whose check-in had to wait behind its writers would be taken for dead.</summary>
    public DbDataSource SchedulerSource => _scheduler ?? throw new InvalidOperationException("The store is not open.");

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        // A pooler makes up the process id that it gives a client.
        IsBehindPooler = await ConnectAsync(
            async connection =>
            {
                await using var command = new NpgsqlCommand("SELECT pg_backend_pid()", connection);
                return !connection.ProcessID.Equals(await command.ExecuteScalarAsync(cancellation));
            },
            cancellation);
        await _store.DisposeAsync();
        var forScheduler = Math.Max(2, _settings.MaxPoolSize * 2 / 5);
        (_scheduler, _store) = (Pool(forScheduler), Pool(Math.Max(2, _settings.MaxPoolSize - forScheduler)));
        await Schema.UpgradeAsync(this, cancellation);
    }

    public override void Reconnect()
    {
        foreach (var pool in (NpgsqlDataSource?[])[_store, _scheduler])
        {
            pool?.Clear();
            (pool as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
        }
    }

    /// <summary>Reconnects if a failure says that the connections lead nowhere, or to a server that takes no writes.</summary>
    /// <returns>Whether it was the second.</returns>
    public bool Heed(Exception error)
    {
        var readOnly = error is PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction };

        // Quartz tries its lock again in the transaction that has failed, and reports only that.
        if (readOnly || error is PostgresException { SqlState: PostgresErrorCodes.InFailedSqlTransaction }
            or (not PostgresException and (DbException or IOException or SocketException or TimeoutException)))
        {
            _refusedWrite |= readOnly;
            Reconnect();
        }

        return readOnly;
    }

    public override async ValueTask DisposeAsync()
    {
        await _store.DisposeAsync();
        await (_scheduler?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    protected override async Task<T> RunAsync<T>(Access access, Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        if (access != Access.Free)
        {
            return await AttemptAsync();
        }

        await _sweeping.WaitAsync(cancellation);
        try
        {
            while (true)
            {
                try
                {
                    return await AttemptAsync();
                }
                catch (StoreException error) when (error.InnerException is PostgresException { SqlState: LockIsBusy })
                {
                    await Task.Delay(SweepPause, cancellation);
                }
            }
        }
        finally
        {
            _sweeping.Release();
        }

        Task<T> AttemptAsync() => ConnectAsync(
            connection => access == Access.Read
                ? work(new PostgresSession(connection, cancellation))
                : TransactAsync(connection, access, work, cancellation),
            cancellation);
    }

    private async Task<T> TransactAsync<T>(
        NpgsqlConnection connection, Access access, Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        var session = new PostgresSession(connection, cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        if (IsBehindPooler)
        {
            await session.ExecuteAsync($"SELECT {LimitIdleTransaction}");
        }

        if (access != Access.Write)
        {
            await session.ExecuteAsync(access == Access.Keep
                ? $"SELECT pg_advisory_xact_lock_shared({SweepLock})"
                : $"SET LOCAL lock_timeout = '{SweepPatience}'; SELECT pg_advisory_xact_lock({SweepLock}); SET LOCAL lock_timeout = 0");
        }

        var answer = await work(session);
        if (!session.Abandoned)
        {
            await transaction.CommitAsync(cancellation);
        }

        if (_refusedWrite)
        {
            // Sessions that began during a read-only spell may stay read-only after it.
            _refusedWrite = false;
            Reconnect();
        }

        return answer;
    }

    private async Task<T> ConnectAsync<T>(Func<NpgsqlConnection, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            await using var connection = await _store.OpenConnectionAsync(cancellation);
            return await work(connection);
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
        {
            // A pooler that cannot reach its server reports a violation of the protocol.
            var outage = Heed(error) || (error as PostgresException) is null
                or { IsTransient: true, SqlState: not PostgresErrorCodes.DiskFull }
                or { SqlState: IdleTooLong or PostgresErrorCodes.ProtocolViolation };
            throw new StoreException($"PostgreSQL at {PostgresSettings.Place(_settings)} failed: {error.Message}", outage, error);
        }
    }

    private NpgsqlDataSource Pool(int size)
    {
        var builder = new NpgsqlDataSourceBuilder(_settings.ConnectionString);
        var settings = builder.ConnectionStringBuilder;
        (settings.MinPoolSize, settings.MaxPoolSize) = (Math.Min(settings.MinPoolSize, size), size);
        if (IsBehindPooler)
        {
            // Neither a prepared statement nor a setting would be there for the next transaction.
            settings.MaxAutoPrepare = 0;
            return builder.Build();
        }

        const string SessionSettings = $"SET {IdleLimit} = '10s'";
        return builder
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
}
