namespace SignedOT.Tables;

/// <summary>One of the files that hold a table, as it was saved.</summary>
internal sealed record TableFile(string Name, ReadOnlyMemory<byte> Content);
