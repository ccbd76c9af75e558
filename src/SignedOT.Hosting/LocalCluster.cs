using SignedOT.Client;
using SignedOT.Protocol;
using SignedOT.Studies;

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

/// <summary>A coordinator and a worker in this process, on a socket that only this user can reach.</summary>
internal sealed class LocalCluster(LocalClusterOptions options) : IAsyncDisposable
{
    public static bool StoreExists(string folder) => throw new NotImplementedException();

    public Task<ClusterClient> OpenAsync(CancellationToken cancellation) => throw new NotImplementedException(options.StoreFolder);

    public Task<StudyStatus> SubmitAsync(CompiledStudy study, CancellationToken cancellation) => throw new NotImplementedException(options.StoreFolder);

    public IAsyncEnumerable<StudyStatus> WatchAsync(string id, CancellationToken cancellation) => throw new NotImplementedException(options.StoreFolder);

    public Task<IStudyArchive> OpenArchiveAsync(string id, CancellationToken cancellation) => throw new NotImplementedException(options.StoreFolder);

    public ValueTask DisposeAsync() => throw new NotImplementedException();
}
