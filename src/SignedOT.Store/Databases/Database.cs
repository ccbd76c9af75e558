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

    /// <summary>Runs a transaction while no other writes, so that nothing it finds unused is coming into use.</summary>
    public Task<T> WriteAloneAsync<T>(Func<Session, Task<T>> work, CancellationToken cancellation) =>
        RunAsync(Access.WriteAlone, work, cancellation);

    public Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, object?[] arguments, CancellationToken cancellation) =>
        ReadAsync(session => session.QueryAsync(sql, read, arguments), cancellation);

    public Task<int> ExecuteAsync(string sql, object?[] arguments, CancellationToken cancellation) =>
        WriteAsync(session => session.ExecuteAsync(sql, arguments), cancellation);

    public abstract ValueTask DisposeAsync();

    protected abstract Task<T> RunAsync<T>(Access access, Func<Session, Task<T>> work, CancellationToken cancellation);

    protected enum Access
    {
        Read,
        Write,
        WriteAlone,
    }
}
