namespace SignedOT.Store.Databases;

/// <summary>The database failed, or could not be reached.</summary>
internal sealed class StoreException(string message, bool isOutage, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>It is likely to pass by itself, like a restart and unlike a full disk.</summary>
    public bool IsOutage => isOutage;
}
