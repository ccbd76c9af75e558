using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>
/// Frees blobs and results. A transaction that lets go of any only notes them, and a sweep then frees those that nothing else uses, a
/// few at a time. So the cost follows what was let go of, nobody waits for long, and what a crash interrupts is finished later.
/// </summary>
internal sealed class Sweeper(Database database)
{
    private const int Blob = 0;
    private const int Result = 1;
    private const int RowsAtOnce = 1000;
    private const long BytesAtOnce = 64 << 20;

    /// <summary>Lets go of all the blobs that an owner holds.</summary>
    public static Task ReleaseBlobsAsync(Session session, string owner) => ReleaseAsync(session, "owner = $1", owner);

    /// <summary>Drops a study's tasks, but for those of one run, and lets go of their results.</summary>
    public static async Task ReleaseResultsAsync(Session session, string study, long sparedRun = -1)
    {
        const string Tasks = "FROM tasks WHERE study = $1 AND (run < $2 OR run > $2)";
        session.Patient = true;
        await session.ExecuteAsync(
            $"INSERT INTO released SELECT $3, {Result}, key {Tasks} ON CONFLICT DO NOTHING", study, sparedRun, StudyStore.Owner(study));
        await session.ExecuteAsync($"DELETE {Tasks}", study, sparedRun);
    }

    /// <summary>Frees what one owner has let go of.</summary>
    public async Task<DeleteStudyResponse> SweepAsync(string owner, CancellationToken cancellation)
    {
        var freed = new DeleteStudyResponse();
        foreach (var kind in (int[])[Result, Blob])
        {
            for (byte[] after = []; await PageAsync(owner, kind, after, cancellation) is [.., var last] page; after = last.Hash.ToArray())
            {
                foreach (var group in page.ChunkByWeight(item => item.Bytes, BytesAtOnce))
                {
                    ContentHash[] hashes = [.. group.Select(item => item.Hash)];
                    var sizes = await database.FreeAsync(session => FreeAsync(session, owner, kind, hashes), cancellation);
                    freed.FreedResults += kind == Result ? sizes.Count : 0;
                    freed.FreedBytes += sizes.Sum();
                }
            }
        }

        return freed;
    }

    /// <summary>Frees the uploads that nothing came to use, and whatever an earlier sweep did not get to.</summary>
    public async Task SweepAllAsync(CancellationToken cancellation)
    {
        const string Expired = "owner = $1 AND expires < $2";
        var now = Session.Now;
        var any = $"SELECT 1 FROM holds WHERE {Expired} UNION ALL SELECT 1 FROM pieces WHERE expires < $2 LIMIT 1";
        if (await database.QueryAsync(any, _ => 1, [BlobStore.Uploads, now], cancellation) is [_])
        {
            await database.WriteAsync(
                async session =>
                {
                    await ReleaseAsync(session, Expired, BlobStore.Uploads, now);
                    return await session.ExecuteAsync("DELETE FROM pieces WHERE expires < $1", now);
                },
                cancellation);
        }

        foreach (var owner in await database.QueryAsync("SELECT DISTINCT owner FROM released", row => row.GetString(0), [], cancellation))
        {
            await SweepAsync(owner, cancellation);
        }
    }

    private static async Task ReleaseAsync(Session session, string condition, params object[] arguments)
    {
        await session.ExecuteAsync(
            $"INSERT INTO released SELECT owner, {Blob}, hash FROM holds WHERE {condition} ON CONFLICT DO NOTHING", arguments);
        await session.ExecuteAsync($"DELETE FROM holds WHERE {condition}", arguments);
    }

    /// <returns>The size of each row that was freed.</returns>
    private static async Task<List<long>> FreeAsync(Session session, string owner, int kind, ContentHash[] hashes)
    {
        // A scalar subquery is a lookup for each row however stale the tables' statistics are. NOT EXISTS may become a scan.
        var (table, column, users) = kind == Result ? ("results", "key", "tasks") : ("blobs", "hash", "holds");
        var sizes = await session.QueryAsync(
            $"""
            DELETE FROM {table}
            WHERE {column} {session.Among("$1")} AND (SELECT 1 FROM {users} u WHERE u.{column} = {table}.{column} LIMIT 1) IS NULL
            RETURNING length(content)
            """,
            row => (long)row.GetInt32(0),
            hashes);
        await session.ExecuteAsync(
            $"DELETE FROM released WHERE owner = $1 AND kind = $2 AND hash {session.Among("$3")}", owner, kind, hashes);
        await session.ShrinkAsync();
        return sizes;
    }

    private Task<List<Item>> PageAsync(string owner, int kind, byte[] after, CancellationToken cancellation)
    {
        var size = kind == Result ? "length(content) FROM results WHERE key = r.hash" : "size FROM blobs WHERE hash = r.hash AND part = 0";
        return database.QueryAsync(
            $"""
            SELECT hash, CAST(coalesce((SELECT {size}), 0) AS BIGINT) FROM released r
            WHERE owner = $1 AND kind = $2 AND hash > $3 ORDER BY hash LIMIT {RowsAtOnce}
            """,
            row => new Item(row.GetHash(0), row.GetInt64(1)),
            [owner, kind, after],
            cancellation);
    }

    private sealed record Item(ContentHash Hash, long Bytes);
}
