namespace SignedOT.Protocol;

/// <summary>Content by hash. Safe to call from several threads.</summary>
internal interface IBlobSource
{
    /// <summary>
    /// Blocks until the blob is here. Its callers compute on threads of their own, and read only what they have not cached.
    /// </summary>
    ReadOnlyMemory<byte> Read(ContentHash hash);
}
