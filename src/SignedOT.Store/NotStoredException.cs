namespace SignedOT.Store;

/// <summary>Something was asked for by a name that the store does not have.</summary>
internal sealed class NotStoredException(string message) : Exception(message);
