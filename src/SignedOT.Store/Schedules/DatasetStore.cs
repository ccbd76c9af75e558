using System.Data.Common;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store.Schedules;

/// <summary>The versions of named data. Each holds its blob until it is removed.</summary>
internal sealed class DatasetStore(Database database)
{
    private const string Select = "SELECT name, version, hash, size, file_name, stored FROM datasets d WHERE hash IS NOT NULL";

    /// <exception cref="NotStoredException">No blob has this hash.</exception>
    public Task<PutDatasetResponse> PutAsync(string name, string fileName, ContentHash hash, CancellationToken cancellation) =>
        database.KeepAsync(
            async session =>
            {
                var size = await BlobStore.SizeAsync(session, hash) ?? throw BlobStore.Missing(hash);

                // Of two uploads that take the same number at once, the second goes round again.
                while (true)
                {
                    var version = (await session.QueryAsync(
                        "SELECT coalesce(max(version), 0) + 1 FROM datasets WHERE name = $1", row => row.GetInt32(0), name))[0];
                    if (await FindAsync(session, name, 0) is { } latest && new ContentHash(latest.Sha256) == hash)
                    {
                        return new PutDatasetResponse { Dataset = latest, Unchanged = true };
                    }

                    const string Insert = "INSERT INTO datasets VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
                    if (await session.ExecuteAsync(Insert, name, version, hash, size, fileName, Session.Now) > 0)
                    {
                        await BlobStore.HoldAsync(session, Owner(name, version), [hash]);
                        return new PutDatasetResponse { Dataset = await FindAsync(session, name, version) };
                    }
                }
            },
            cancellation);

    /// <summary>Version zero is the latest.</summary>
    public Task<DatasetVersion?> FindAsync(string name, int version, CancellationToken cancellation) =>
        database.ReadAsync(session => FindAsync(session, name, version), cancellation);

    /// <summary>The latest version of each dataset, from just after a name.</summary>
    public Task<List<DatasetVersion>> LatestAsync(string after, int count, CancellationToken cancellation) => database.QueryAsync(
        $"""
        {Select} AND name > $1 AND version = (SELECT max(version) FROM datasets WHERE name = d.name AND hash IS NOT NULL)
        ORDER BY name LIMIT $2
        """,
        Read,
        [after, count],
        cancellation);

    /// <summary>The latest first.</summary>
    public Task<List<DatasetVersion>> VersionsAsync(string name, long before, int count, CancellationToken cancellation) =>
        database.QueryAsync(
            $"{Select} AND name = $1 AND version < $2 ORDER BY version DESC LIMIT $3", Read, [name, before, count], cancellation);

    public async Task RemoveAsync(string name, int version, CancellationToken cancellation)
    {
        await database.WriteAsync(
            async session =>
            {
                const string Remove = "UPDATE datasets SET hash = NULL, file_name = '' WHERE name = $1 AND version = $2";
                var removed = await session.ExecuteAsync(Remove, name, version);
                await (removed > 0 ? Sweeper.ReleaseBlobsAsync(session, Owner(name, version)) : Task.CompletedTask);
                return removed;
            },
            cancellation);
        await new Sweeper(database).SweepAsync(Owner(name, version), cancellation);
    }

    private static string Owner(string name, int version) => $"dataset/{name}/{version}";

    private static async Task<DatasetVersion?> FindAsync(Session session, string name, int version) =>
        (await session.QueryAsync($"{Select} AND name = $1 AND $2 IN (0, version) ORDER BY version DESC LIMIT 1", Read, name, version))
        .FirstOrDefault();

    private static DatasetVersion Read(DbDataReader row) => new()
    {
        Name = row.GetString(0),
        Version = row.GetInt32(1),
        Sha256 = ByteString.CopyFrom(row.GetBlob(2)),
        Bytes = row.GetInt64(3),
        FileName = row.GetString(4),
        PutTime = Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(5))),
    };
}
