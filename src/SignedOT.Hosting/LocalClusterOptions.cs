namespace SignedOT.Hosting;

internal enum StoreUse
{
    /// <summary>Changes nothing, and works while another process serves the store. The store must exist.</summary>
    Read,

    /// <summary>Takes the store for itself, but solves nothing. Creates it if need be.</summary>
    Edit,

    /// <summary>As <see cref="Edit"/>, and solves the studies that are submitted or retried through it.</summary>
    Solve,
}

internal sealed record LocalClusterOptions(string StoreFolder, StoreUse Use)
{
    public int? Slots { get; init; }

    public long? MemoryBytes { get; init; }
}
