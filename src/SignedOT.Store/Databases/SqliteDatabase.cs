using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using SignedOT.Protocol;
using SQLitePCL;

namespace SignedOT.Store.Databases;

internal enum SqliteMode
{
    /// <summary>Writes nothing, and takes no lock.</summary>
    ReadOnly,

    /// <summary>A power cut may undo the last commits, but leaves the store sound. For work that the same command would redo.</summary>
    Fast,

    /// <summary>A commit is on the disk before it is acknowledged.</summary>
    Durable,
}

/// <summary>A store in a folder. One process writes to it, through one connection, and any number read.</summary>
internal sealed class SqliteDatabase(string folder, SqliteMode mode) : Database
{
    public const string FileName = "store.db";

    private readonly SemaphoreSlim _turn = new(1);
    private readonly ConcurrentStack<SqliteConnection> _readers = new();
    private FileStream? _lock;
    private SqliteConnection? _writer;
    private volatile bool _disposed;

    public override string Dialect => "sqlite";

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>One that only its owner can enter.</summary>
    public static DirectoryInfo CreateFolder(string path) => OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        if (mode == SqliteMode.ReadOnly)
        {
            _ = Exists(folder)
                ? await ReadAsync(Schema.ReadVersionAsync, cancellation)
                : throw new InvalidInputException($"There is no store in {folder}. Name the folder that `run` or `coordinator` used.");
            return;
        }

        _lock = Lock();
        try
        {
            // A file with nothing in it yet need not wait for the disk eight times while it is set up.
            // Larger pages would speed up blobs, but keys are random, so each result rewrites a page of the index.
            // The log may reach 16 MB, so that a study's first tasks do not wait while its inputs are copied out of it.
            var setUp = Exists(folder) ? "" : "PRAGMA synchronous = OFF;";
            _writer = Connect(FileName, SqliteOpenMode.ReadWriteCreate);
            Run(_writer, $"""
                {setUp}
                PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA cache_size = -16384;
                PRAGMA wal_autocheckpoint = 2048; PRAGMA journal_size_limit = {64 << 20};
                PRAGMA synchronous = {(mode == SqliteMode.Durable ? "FULL" : "NORMAL")}
                """);
        }
        catch (SqliteException error)
        {
            throw Failure(error);
        }

        await Schema.UpgradeAsync(this, cancellation);
    }

    /// <summary>Prepares a file for the scheduler. Sharing the store's would have each wait on the other's lock, in long sleeps.</summary>
    public string SchedulerConnectionString()
    {
        using var connection = Connect("scheduler.db", SqliteOpenMode.ReadWriteCreate);
        Run(connection, "PRAGMA journal_mode = WAL");
        return new SqliteConnectionStringBuilder(connection.ConnectionString) { Pooling = true }.ToString();
    }

    public override async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync();
        _disposed = true;
        while (_readers.TryPop(out var reader))
        {
            reader.Dispose();
        }

        if (_writer is not null)
        {
            // At rest the store is one plain file, which can be read without making others beside it. This fails, at once and
            // harmlessly, while another process is reading.
            _ = raw.sqlite3_exec(_writer.Handle, "PRAGMA journal_mode = DELETE");
            _writer.Dispose();
            _writer = null;
        }

        _lock?.Dispose();
        _turn.Release();
    }

    protected override async Task<T> RunAsync<T>(Access access, Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            return access == Access.Read ? await OnReaderAsync(work, cancellation) : await OnWriterAsync(work, cancellation);
        }
        catch (SqliteException error)
        {
            throw Failure(error);
        }
    }

    private async Task<T> OnReaderAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        var connection = _readers.TryPop(out var idle) ? idle : Connect(FileName, SqliteOpenMode.ReadOnly);
        try
        {
            return await work(new SqliteSession(connection, cancellation));
        }
        finally
        {
            if (_disposed)
            {
                connection.Dispose();
            }
            else
            {
                _readers.Push(connection);
            }
        }
    }

    private async Task<T> OnWriterAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var connection = _writer ?? throw new StoreException($"The store in {folder} is not open for writing.", isOutage: false);
            using var transaction = connection.BeginTransaction();
            var session = new SqliteSession(connection, cancellation);
            var answer = await work(session);
            if (!session.Abandoned)
            {
                transaction.Commit();
            }

            return answer;
        }
        finally
        {
            _turn.Release();
        }
    }

    private FileStream Lock()
    {
        var path = Path.Combine(folder, "store.lock");
        try
        {
            CreateFolder(folder);

            // The system releases it when the process ends, however it ends.
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (IsHeldElsewhere(error))
        {
            throw new InvalidInputException(
                $"The store in {folder} is in use by another signedot process. Reach that one with --server, wait for it, or use "
                + "another --store. Commands that only read, such as status and export, work meanwhile.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"{folder} cannot hold a store: {error.Message}");
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    private static bool IsHeldElsewhere(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private SqliteConnection Connect(string file, SqliteOpenMode openMode)
    {
        var path = Path.GetFullPath(Path.Combine(folder, file));
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = openMode, Pooling = false };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        return connection;
    }

    private static void Run(SqliteConnection connection, string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    private StoreException Failure(SqliteException error) =>
        new($"The store in {folder} failed: {error.Message}", error.SqliteErrorCode is raw.SQLITE_BUSY or raw.SQLITE_LOCKED, error);
}
