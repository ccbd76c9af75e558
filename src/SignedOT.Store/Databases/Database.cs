using System.Data.Common;

namespace SignedOT.Store.Databases;

/// <summary>SQLite or PostgreSQL. All that differs between them is in the subclasses of this and of <see cref="Session"/>.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>Marks the lines of a migration that are for this database alone.</summary>
    public abstract string Dialect { get; }

    /// <summary>Connects, and brings the schema up to date. Nothing is touched before this.</summary>
    public abstract Task OpenAsync(CancellationToken cancellation);

    /// <summary>Runs queries outside any transaction.</summary>
    public Task<T> ReadAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation) => RunAsync(Access.Read, work, cancellation);

    /// <summary>Runs a transaction, which commits unless the work throws or calls <see cref="Session.Abandon"/>.</summary>
    public Task<T> WriteAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation) => RunAsync(Access.Write, work, cancellation);

    /// <summary>Runs a transaction that may bring stored blobs or results into use. None is freed meanwhile.</summary>
    public Task<T> KeepAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation) => RunAsync(Access.Keep, work, cancellation);

    /// <summary>Runs a transaction while none of <see cref="KeepAsync"/> does, so what it finds unused stays unused.</summary>
    public Task<T> FreeAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation) => RunAsync(Access.Free, work, cancellation);

    public Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, object?[] arguments, CancellationToken cancellation) =>
        ReadAsync(session => session.QueryAsync(sql, read, arguments), cancellation);

    public Task<int> ExecuteAsync(string sql, object?[] arguments, CancellationToken cancellation) =>
        WriteAsync(session => session.ExecuteAsync(sql, arguments), cancellation);

    /// <summary>Drops the connections that are kept open, which may lead to a server that has failed or was demoted.</summary>
    public virtual void Reconnect()
    {
    }

    public abstract ValueTask DisposeAsync();

    protected abstract Task<T> RunAsync<T>(Access access, Func<Session, Task<T>> work, CancellationToken cancellation);

    protected enum Access
    {
        Read,
        Write,
        Keep,
        Free,
    }
}
