using System.Runtime.CompilerServices;
using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Content by hash. A blob is kept while an owner, which is any text such as "study/ID", holds it.</summary>
internal sealed class BlobStore(Database database)
{
    private const string Uploads = "upload";

    // For a blob this small, asking about it first costs more than moving it.
    private const int SmallBytes = 2048;

    private static readonly TimeSpan UploadLifetime = TimeSpan.FromDays(1);

    /// <summary>Stores a client's file, whose hash the caller has checked, for long enough to be named in a request.</summary>
    public Task UploadAsync(ContentHash hash, ReadOnlyMemory<byte> content, CancellationToken cancellation) => database.WriteAsync(
        async session =>
        {
            await InsertAsync(session, Split(hash, content));
            return await session.ExecuteAsync(
                "INSERT INTO holds VALUES ($1, $2, $3) ON CONFLICT (owner, hash) DO UPDATE SET expires = $3",
                Uploads,
                hash,
                Session.Now + (long)UploadLifetime.TotalMilliseconds);
        },
        cancellation);

    public async Task<ContentHash[]> FindMissingAsync(ContentHash[] hashes, CancellationToken cancellation) =>
        [.. hashes.Except((await SizesAsync(hashes, cancellation)).Keys)];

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
        foreach (var asked in hashes.Distinct().Chunk(Wire.ChunkBytes / SmallBytes))
        {
            var heads = await ReadPartsAsync(asked, 0, $"CASE WHEN size <= {SmallBytes} THEN content END", cancellation);
            if (heads.FindAll(head => head.Size <= SmallBytes) is [_, ..] small)
            {
                yield return small;
            }

            foreach (var group in heads.Where(head => head.Size > SmallBytes).ChunkByWeight(head => head.Size, Wire.ChunkBytes))
            {
                ContentHash[] large = [.. group.Select(head => new ContentHash(head.Sha256))];
                for (var part = 0; part < Parts(group[0].Size); part++)
                {
                    yield return await ReadPartsAsync(large, part, "content", cancellation);
                }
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

    /// <summary>Stores those of the blobs that are new, and holds them all, in place of any upload that brought them.</summary>
    public static async Task PutAsync(Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs)
    {
        if (blobs.Count > 0)
        {
            await session.InsertAsync("holds", "owner, hash", await StoreAsync(session, owner, blobs));
            await session.ExecuteAsync($"DELETE FROM holds WHERE owner = $1 AND hash {session.Among("$2")}", Uploads, blobs.Keys.ToArray());
        }
    }

    /// <summary>A quicker <see cref="PutAsync"/>, for an owner that holds nothing yet and blobs that were not uploaded.</summary>
    public static async Task PutFirstAsync(Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs) =>
        await session.AppendAsync("holds", "owner, hash", await StoreAsync(session, owner, blobs));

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

    /// <returns>The rows of `holds` that would keep them.</returns>
    private static async Task<IEnumerable<object[]>> StoreAsync(
        Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs)
    {
        // Two transactions that insert the same keys in the same order cannot deadlock.
        var hashes = blobs.Keys.OrderBy(hash => hash.ToString(), StringComparer.Ordinal).ToArray();
        var stored = await SizesAsync(session, Array.FindAll(hashes, hash => blobs[hash].Length > SmallBytes));
        await InsertAsync(session, hashes.Where(hash => !stored.ContainsKey(hash)).SelectMany(hash => Split(hash, blobs[hash])));
        return hashes.Select(hash => new object[] { owner, hash.ToArray() });
    }

    private static Task InsertAsync(Session session, IEnumerable<object[]> parts) =>
        session.InsertAsync("blobs", "hash, part, size, content", parts);

    private async Task<List<BlobChunk>> ReadPartsAsync(ContentHash[] hashes, int part, string content, CancellationToken cancellation)
    {
        var chunks = await database.ReadAsync(
            session => session.QueryAsync(
                $"SELECT hash, size, {content} FROM blobs WHERE hash {session.Among("$1")} AND part = $2",
                row => new BlobChunk
                {
                    Sha256 = UnsafeByteOperations.UnsafeWrap(row.GetBlob(0)),
                    Size = row.GetInt64(1),
                    Data = row.IsDBNull(2) ? ByteString.Empty : UnsafeByteOperations.UnsafeWrap(row.GetBlob(2)),
                },
                hashes,
                part),
            cancellation);
        return chunks.Count == hashes.Length
            ? chunks
            : throw Missing(hashes.Except(chunks.Select(chunk => new ContentHash(chunk.Sha256))).First());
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
