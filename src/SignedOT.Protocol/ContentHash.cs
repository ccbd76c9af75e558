using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;

namespace SignedOT.Protocol;

/// <summary>A SHA-256: the name of a blob, or the key of a task.</summary>
internal readonly record struct ContentHash
{
    public const int Length = SHA256.HashSizeInBytes;

    private readonly UInt128 _first;
    private readonly UInt128 _second;

    public ContentHash(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bytes.Length, Length);
        _first = MemoryMarshal.Read<UInt128>(bytes);
        _second = MemoryMarshal.Read<UInt128>(bytes[(Length / 2)..]);
    }

    public ContentHash(ByteString bytes) : this(bytes.Span)
    {
    }

    public static ContentHash Of(ReadOnlySpan<byte> content)
    {
        Span<byte> hash = stackalloc byte[Length];
        SHA256.HashData(content, hash);
        return new ContentHash(hash);
    }

    public static ContentHash Of(IMessage message) => Of(message.ToByteArray());

    public byte[] ToArray() => MemoryMarshal.AsBytes<UInt128>([_first, _second]).ToArray();

    public ByteString ToByteString() => UnsafeByteOperations.UnsafeWrap(ToArray());

    public override string ToString() => Convert.ToHexStringLower(ToArray());
}
