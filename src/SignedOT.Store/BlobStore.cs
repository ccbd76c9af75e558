using System.Runtime.CompilerServices;
using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Content by hash. A blob is kept while an owner, which is any text such as "study/ID", holds it.</summary>
internal sealed class BlobStore(Database database)
{
    private const string Uploads = "upload";
    private static readonly TimeSpan UploadLifetime = TimeSpan.FromDays(1);

    /// <summary>Stores a client's file, whose hash the caller has checked, for long enough to be named in a request.</summary>
    public Task UploadAsync(ContentHash hash, ReadOnlyMemory<byte> content, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            await InsertAsync(session, hash, content);
            return await session.ExecuteAsync(
                "INSERT INTO holds VALUES ($1, $2, $3) ON CONFLICT (owner, hash) DO UPDATE SET expires = $3",
                Uploads,
                hash,
                Session.Now + (long)UploadLifetime.TotalMilliseconds);
        },
        cancellation);

    public Task<ContentHash[]> FindMissingAsync(ContentHash[] hashes, CancellationToken cancellation) =>
        database.ReadAsync(session => FindMissingAsync(session, hashes), cancellation);

    /// <returns>The size of each of these that is stored.</returns>
    public Task<Dictionary<ContentHash, long>> SizesAsync(ContentHash[] hashes, CancellationToken cancellation) =>
        database.ReadAsync(session => SizesAsync(session, hashes), cancellation);

    /// <exception cref="NotStoredException">It is not stored.</exception>
    public async Task<byte[]> ReadAsync(ContentHash hash, CancellationToken cancellation)
    {
        var parts = await database.QueryAsync(
            "SELECT content FROM blobs WHERE hash = $1 ORDER BY part", row => row.GetBlob(0), [hash], cancellation);
        if (parts.Count <= 1)
        {
            return parts.FirstOrDefault() ?? throw Missing(hash);
        }

        var content = GC.AllocateUninitializedArray<byte>(parts.Sum(part => part.Length));
        for (var part = 0; part < parts.Count; part++)
        {
            parts[part].CopyTo(content, part * Wire.ChunkBytes);
        }

        return content;
    }

    /// <summary>Small blobs many at a time, and large ones in parts. No connection is held while the caller sends them on.</summary>
    /// <exception cref="NotStoredException">One is not stored.</exception>
    public async IAsyncEnumerable<List<BlobChunk>> StreamAsync(
        ContentHash[] hashes, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var sizes = await SizesAsync(hashes, cancellation);
        long Size(ContentHash hash) => sizes.TryGetValue(hash, out var size) ? size : throw Missing(hash);
        foreach (var group in hashes.Distinct().ChunkByWeight(Size, Wire.ChunkBytes))
        {
            for (var part = 0; part < Parts(Size(group[0])); part++)
            {
                var chunks = await database.ReadAsync(
                    session => session.QueryAsync(
                        $"SELECT hash, size, content FROM blobs WHERE hash {session.Among("$1")} AND part = $2",
                        row => new BlobChunk
                        {
                            Sha256 = UnsafeByteOperations.UnsafeWrap(row.GetBlob(0)),
                            Size = row.GetInt64(1),
                            Data = UnsafeByteOperations.UnsafeWrap(row.GetBlob(2)),
                        },
                        group.ToArray(),
                        part),
                    cancellation);
                yield return chunks.Count == group.Count ? chunks : throw Missing(group[0]);
            }
        }
    }

    /// <summary>Frees the uploads that nothing came to use.</summary>
    public async Task SweepExpiredAsync(CancellationToken cancellation)
    {
        if ((await database.QueryAsync("SELECT 1 FROM holds WHERE expires < $1 LIMIT 1", _ => 1, [Session.Now], cancellation)).Count > 0)
        {
            await database.WriteAloneAsync(SweepAsync, cancellation);
        }
    }

    /// <summary>Stores those of the blobs that are new, and holds them all.</summary>
    public static async Task PutAsync(Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs)
    {
        if (blobs.Count == 0)
        {
            return;
        }

        var missing = await FindMissingAsync(session, [.. blobs.Keys]);
        await session.InsertAsync("blobs", "hash, part, size, content", InKeyOrder(missing).SelectMany(hash => Split(hash, blobs[hash])));
        await session.InsertAsync("holds", "owner, hash", InKeyOrder(blobs.Keys).Select(hash => new object[] { owner, hash.ToArray() }));
        await session.ExecuteAsync($"DELETE FROM holds WHERE owner = $1 AND hash {session.Among("$2")}", Uploads, blobs.Keys.ToArray());
    }

    /// <summary>Lets go of all that an owner holds. <see cref="SweepAsync"/> then frees it.</summary>
    public static Task ReleaseAsync(Session session, string owner) => session.ExecuteAsync("DELETE FROM holds WHERE owner = $1", owner);

    /// <summary>Frees the blobs that nothing holds. Call it only inside <see cref="Database.WriteAloneAsync"/>.</summary>
    /// <returns>Their size.</returns>
    public static async Task<long> SweepAsync(Session session)
    {
        var freed = 0L;
        await session.ExecuteAsync("DELETE FROM holds WHERE expires < $1", Session.Now);
        await session.ForEachAsync(
            "DELETE FROM blobs WHERE hash IN (SELECT hash FROM blobs EXCEPT SELECT hash FROM holds) RETURNING length(content)",
            row => freed += row.GetInt32(0));
        await session.ShrinkAsync();
        return freed;
    }

    private static Task InsertAsync(Session session, ContentHash hash, ReadOnlyMemory<byte> content) =>
        session.InsertAsync("blobs", "hash, part, size, content", Split(hash, content));

    private static async Task<ContentHash[]> FindMissingAsync(Session session, ContentHash[] hashes)
    {
        var sizes = await SizesAsync(session, hashes);
        return Array.FindAll(hashes, hash => !sizes.ContainsKey(hash));
    }

    private static async Task<Dictionary<ContentHash, long>> SizesAsync(Session session, ContentHash[] hashes)
    {
        var sizes = new Dictionary<ContentHash, long>();
        await session.ForEachAsync(
            $"SELECT hash, size FROM blobs WHERE hash {session.Among("$1")} AND part = 0",
            row => sizes[row.GetHash(0)] = row.GetInt64(1),
            hashes);
        return sizes;
    }

    // Two transactions that insert the same keys in the same order cannot deadlock.
    private static IEnumerable<ContentHash> InKeyOrder(IEnumerable<ContentHash> hashes) =>
        hashes.OrderBy(hash => hash.ToString(), StringComparer.Ordinal);

    private static IEnumerable<object[]> Split(ContentHash hash, ReadOnlyMemory<byte> content) =>
        from part in Enumerable.Range(0, Parts(content.Length))
        let start = part * Wire.ChunkBytes
        let bytes = content.Slice(start, Math.Min(Wire.ChunkBytes, content.Length - start))
        select new object[] { hash.ToArray(), part, (long)content.Length, bytes.ToArray() };

    private static int Parts(long size) => (int)Math.Max(1, (size + Wire.ChunkBytes - 1) / Wire.ChunkBytes);

    private static NotStoredException Missing(ContentHash hash) => new($"The blob {hash} is not in the store.");
}

internal static class BlobSets
{
    public static Dictionary<ContentHash, ReadOnlyMemory<byte>> ToStored(this BlobSet blobs) =>
        blobs.Contents.ToDictionary(blob => blob.Key, blob => (ReadOnlyMemory<byte>)blob.Value);
}
