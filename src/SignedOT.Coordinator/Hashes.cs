using Google.Protobuf;
using SignedOT.Protocol;

namespace SignedOT.Coordinator;

/// <summary>Reads the hashes in a request, and refuses any that is malformed.</summary>
internal static class Hashes
{
    public static ContentHash Parse(ByteString hash) => hash.Length == ContentHash.Length
        ? new ContentHash(hash)
        : throw new InvalidInputException($"A SHA-256 is {ContentHash.Length} bytes, and not text. This one has {hash.Length}.");

    public static ContentHash[] Parse(IReadOnlyList<ByteString> hashes) => hashes.Count <= Wire.HashesPerRequest
        ? [.. hashes.Select(Parse)]
        : throw new InvalidInputException($"A request may name at most {Wire.HashesPerRequest} hashes.");
}
