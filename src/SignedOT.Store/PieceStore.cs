using System.Security.Cryptography;
using SignedOT.Protocol;
using SignedOT.Store.Databases;

namespace SignedOT.Store;

/// <summary>
/// Content that is still arriving, in any order and through any replica. It waits in the store and not in memory, so a transfer
/// survives a lost connection or coordinator. What is never completed is dropped after a day.
/// </summary>
internal sealed class PieceStore(Database database)
{
    public Task<int> AddAsync(ContentHash name, long start, ReadOnlyMemory<byte> content, CancellationToken cancellation) =>
        database.ExecuteAsync(
            "INSERT INTO pieces VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
            [name, start, start + content.Length, BlobStore.UploadExpiry, content.ToArray()],
            cancellation);

    /// <summary>Makes a blob of the pieces, if all have come.</summary>
    /// <returns>How many of its first bytes are here. At its size, it is stored.</returns>
    /// <exception cref="InvalidInputException">They do not match the hash, and were dropped.</exception>
    public async Task<long> CompleteAsync(ContentHash name, ContentHash hash, long size, CancellationToken cancellation)
    {
        var received = await database.KeepAsync(
            async session =>
            {
                var joined = await BlobStore.SizeAsync(session, hash) == size ? size : await JoinAsync(session, name, hash, size);
                if (joined != size)
                {
                    session.Abandon();
                    return joined;
                }

                await BlobStore.HoldUploadAsync(session, hash);
                await DropAsync(session, name);
                await session.ShrinkAsync();
                return size;
            },
            cancellation);
        if (received is null)
        {
            await DropAsync(name, cancellation);
        }

        return received ?? throw new InvalidInputException("The upload does not match its SHA-256. Nothing was stored.");
    }

    /// <summary>Reads content whose name is its hash, and drops it.</summary>
    /// <returns>Null unless it is all here.</returns>
    public async Task<byte[]?> TakeAsync(ContentHash hash, CancellationToken cancellation)
    {
        var pieces = await database.WriteAsync(
            session => session.QueryAsync(
                "DELETE FROM pieces WHERE name = $1 RETURNING start, content",
                row => (Start: row.GetInt64(0), Bytes: row.GetBlob(1)),
                hash),
            cancellation);
        var size = pieces.Select(piece => piece.Start + piece.Bytes.Length).DefaultIfEmpty().Max();
        if (size > pieces.Sum(piece => (long)piece.Bytes.Length))
        {
            return null;
        }

        var content = new byte[size];
        pieces.ForEach(piece => piece.Bytes.CopyTo(content, piece.Start));
        return ContentHash.Of(content) == hash ? content : null;
    }

    public Task DropAsync(ContentHash name, CancellationToken cancellation) =>
        database.WriteAsync(session => DropAsync(session, name), cancellation);

    private static Task<int> DropAsync(Session session, ContentHash name) =>
        session.ExecuteAsync("DELETE FROM pieces WHERE name = $1", name);

    /// <summary>Copies the pieces into a blob's parts, holding one of each in memory.</summary>
    /// <returns>How many of the first bytes are here, or null if all are and their hash is another.</returns>
    private static async Task<long?> JoinAsync(Session session, ContentHash name, ContentHash hash, long size)
    {
        var (chain, received) = (new List<(long Start, long Finish)>(), 0L);
        await session.ForEachAsync(
            "SELECT start, finish FROM pieces WHERE name = $1 ORDER BY start, finish DESC",
            row =>
            {
                if (row.GetInt64(0) <= received && received < Math.Min(size, row.GetInt64(1)))
                {
                    chain.Add((row.GetInt64(0), received = row.GetInt64(1)));
                }
            },
            name);
        if (received < size)
        {
            return received;
        }

        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (part, position) = (new byte[Math.Min(size, Wire.ChunkBytes)], 0L);
        foreach (var (start, finish) in chain)
        {
            const string Piece = "SELECT content FROM pieces WHERE name = $1 AND start = $2 AND finish = $3";
            if (await session.QueryAsync(Piece, row => row.GetBlob(0), name, start, finish) is not [var piece])
            {
                // Another call completed it meanwhile, as the caller finds when it asks again.
                return position;
            }

            while (position < Math.Min(finish, size))
            {
                var (number, filled) = Math.DivRem((int)position, Wire.ChunkBytes);
                var count = (int)Math.Min(Math.Min(finish, size) - position, part.Length - filled);
                Array.Copy(piece, position - start, part, filled, count);
                digest.AppendData(part, filled, count);
                if ((position += count) == size || filled + count == part.Length)
                {
                    await BlobStore.InsertPartAsync(session, hash, number, size, position == size ? part[..(filled + count)] : part);
                }
            }
        }

        await (size == 0 ? BlobStore.InsertPartAsync(session, hash, 0, 0, []) : Task.CompletedTask);
        return new ContentHash(digest.GetHashAndReset()) == hash ? size : null;
    }
}
