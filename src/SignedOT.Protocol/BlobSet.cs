using System.Collections.Concurrent;
using Google.Protobuf;

namespace SignedOT.Protocol;

/// <summary>Blobs in memory, each held once, as planning makes them.</summary>
internal sealed class BlobSet : IBlobSource
{
    private readonly ConcurrentDictionary<ContentHash, byte[]> _blobs = new();

    public IReadOnlyDictionary<ContentHash, byte[]> Contents => _blobs;

    /// <returns>The hash, in the form that messages hold.</returns>
    public ByteString Add(IMessage message) => Add(message.ToByteArray());

    /// <inheritdoc cref="Add(IMessage)"/>
    public ByteString Add(byte[] bytes)
    {
        var hash = ContentHash.Of(bytes);
        _blobs.TryAdd(hash, bytes);
        return hash.ToByteString();
    }

    public void Add(BlobSet others)
    {
        foreach (var (hash, bytes) in others._blobs)
        {
            _blobs.TryAdd(hash, bytes);
        }
    }

    public void Clear() => _blobs.Clear();

    public ReadOnlyMemory<byte> Read(ContentHash hash) => _blobs[hash];
}
