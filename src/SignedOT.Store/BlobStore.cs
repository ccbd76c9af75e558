using System.Runtime.CompilerServices;
using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>Content by hash. A blob is kept while an owner, which is any text such as "study/ID", holds it.</summary>
internal sealed class BlobStore(Database database)
{
    public const string Uploads = "upload";

    // For a blob this small, asking about it first costs more than moving it.
    private const int SmallBytes = 2048;

    /// <summary>When an upload that arrives now is dropped, unless something comes to use it.</summary>
    public static long UploadExpiry => Session.Now + (long)TimeSpan.FromDays(1).TotalMilliseconds;

    /// <summary>Stores a client's file, whose hash the caller has checked, for long enough to be named in a request.</summary>
    public Task UploadAsync(ContentHash hash, ReadOnlyMemory<byte> content, CancellationToken cancellation) => database.KeepAsync(
        async session =>
        {
            await InsertAsync(session, Split(hash, content));
            return await HoldUploadAsync(session, hash);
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
        byte[]? content = null;
        await database.ReadAsync(
            async session =>
            {
                await session.ForEachAsync(
                    "SELECT part, size, content FROM blobs WHERE hash = $1",
                    row =>
                    {
                        var (size, part) = ((int)row.GetInt64(1), row.GetBlob(2));
                        content ??= part.Length == size ? part : GC.AllocateUninitializedArray<byte>(size);
                        part.CopyTo(content, row.GetInt32(0) * Wire.ChunkBytes);
                    },
                    hash);
                return true;
            },
            cancellation);
        return content ?? throw Missing(hash);
    }

    /// <summary>Small blobs many at a time, and large ones in parts. No connection is held while the caller sends them on.</summary>
    /// <param name="hashes">Which blobs.</param>
    /// <param name="offset">A large blob begins with the part that holds this byte.</param>
    /// <param name="cancellation">Ends it.</param>
    /// <exception cref="NotStoredException">One is not stored.</exception>
    public async IAsyncEnumerable<List<BlobChunk>> StreamAsync(
        ContentHash[] hashes, long offset, [EnumeratorCancellation] CancellationToken cancellation)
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
                var parts = Parts(group[0].Size);
                for (var part = (int)Math.Clamp(offset / Wire.ChunkBytes, 0, parts - 1); part < parts; part++)
                {
                    yield return await ReadPartsAsync(large, part, "content", cancellation);
                }
            }
        }
    }

    /// <summary>
    /// Stores those of the blobs that are new, and holds them all, in place of any upload that brought them. Like all that follow, it
    /// belongs inside <see cref="Database.KeepAsync"/>.
    /// </summary>
    public static async Task PutAsync(Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs)
    {
        if (blobs.Count > 0)
        {
            await HoldAsync(session, owner, await StoreAsync(session, blobs));
        }
    }

    /// <summary>A quicker <see cref="PutAsync"/>, for an owner that holds nothing yet and blobs that were not uploaded.</summary>
    public static async Task PutFirstAsync(Session session, string owner, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs) =>
        await session.AppendAsync("holds", "owner, hash", Holds(owner, await StoreAsync(session, blobs)));

    /// <summary>Holds blobs that are stored, in place of any upload that brought them.</summary>
    public static async Task HoldAsync(Session session, string owner, ContentHash[] hashes)
    {
        await session.InsertAsync("holds", "owner, hash", Holds(owner, hashes));
        await session.ExecuteAsync($"DELETE FROM holds WHERE owner = $1 AND hash {session.Among("$2")}", Uploads, hashes);
    }

    public static Task<int> HoldUploadAsync(Session session, ContentHash hash) => session.ExecuteAsync(
        "INSERT INTO holds VALUES ($1, $2, $3) ON CONFLICT (owner, hash) DO UPDATE SET expires = $3", Uploads, hash, UploadExpiry);

    public static Task InsertPartAsync(Session session, ContentHash hash, int part, long size, byte[] content) =>
        session.ExecuteAsync("INSERT INTO blobs VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING", hash, part, size, content);

    /// <returns>Null if it is not stored.</returns>
    public static async Task<long?> SizeAsync(Session session, ContentHash hash) =>
        (await SizesAsync(session, [hash])).TryGetValue(hash, out var size) ? size : null;

    public static NotStoredException Missing(ContentHash hash) => new($"The blob {hash} is not in the store.");

    private static IEnumerable<object[]> Holds(string owner, ContentHash[] hashes) =>
        hashes.Select(hash => new object[] { owner, hash.ToArray() });

    private static async Task<ContentHash[]> StoreAsync(Session session, IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> blobs)
    {
        // Two transactions that insert the same keys in the same order cannot deadlock.
        var hashes = blobs.Keys.OrderBy(hash => hash.ToString(), StringComparer.Ordinal).ToArray();
        var stored = await SizesAsync(session, Array.FindAll(hashes, hash => blobs[hash].Length > SmallBytes));
        await InsertAsync(session, hashes.Where(hash => !stored.ContainsKey(hash)).SelectMany(hash => Split(hash, blobs[hash])));
        return hashes;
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
                    Offset = (long)part * Wire.ChunkBytes,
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
        select new object[] { hash.ToArray(), part, (long)content.Length, bytes };

    private static int Parts(long size) => (int)Math.Max(1, (size + Wire.ChunkBytes - 1) / Wire.ChunkBytes);
}

internal static class BlobSets
{
    public static Dictionary<ContentHash, ReadOnlyMemory<byte>> ToStored(this BlobSet blobs) =>
        blobs.Contents.ToDictionary(blob => blob.Key, blob => (ReadOnlyMemory<byte>)blob.Value);
}
