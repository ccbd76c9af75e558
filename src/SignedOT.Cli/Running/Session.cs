using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Hosting;
using SignedOT.Protocol;
using SignedOT.Studies;

namespace SignedOT.Cli.Running;

/// <summary>The cluster that one command works with: a coordinator elsewhere, or one in this process on a store's folder.</summary>
internal sealed class Session : IAsyncDisposable
{
    private readonly LocalCluster? _local;
    private ClusterClient? _client;

    public Session(ConnectionOptions connection) => _client = new ClusterClient(connection);

    /// <summary>Begins to warm up in the background, but leaves the folder untouched until the first call.</summary>
    public Session(LocalClusterOptions options) =>
        (_local, StoreFolder, HadStore) = (new LocalCluster(options), options.StoreFolder, LocalCluster.StoreExists(options.StoreFolder));

    /// <summary>Null with a coordinator elsewhere.</summary>
    public string? StoreFolder { get; }

    /// <summary>What a suggested command needs at its end to reach the same cluster.</summary>
    public string Flags { get; init; } = "";

    /// <summary>False where the command began with no store in the folder, and so can find nothing there.</summary>
    public bool HadStore { get; } = true;

    public async Task<ClusterClient> ClientAsync(CancellationToken cancellation) => _client ??= await _local!.OpenAsync(cancellation);

    public async Task<StudyStatus> SubmitAsync(StudyBundle bundle, CompiledStudy study, CancellationToken cancellation)
    {
        Screen.ShowStatus(_local is null ? "Uploading" : "Starting");
        var client = await ClientAsync(cancellation);
        return await (_local?.SubmitAsync(study, cancellation) ?? client.SubmitAsync(bundle, cancellation));
    }

    /// <summary>Shows a study's progress until it ends.</summary>
    /// <returns>Its last status.</returns>
    public async Task<StudyStatus> FollowAsync(string id, CancellationToken cancellation)
    {
        var client = await ClientAsync(cancellation);
        using var progress = new ProgressDisplay();
        StudyStatus? last = null;
        await foreach (var status in _local?.WatchAsync(id, cancellation) ?? client.WatchAsync(id, cancellation))
        {
            progress.Show(last = status);
        }

        return last!;
    }

    public async Task<IStudyArchive> OpenArchiveAsync(string id, CancellationToken cancellation)
    {
        var client = await ClientAsync(cancellation);
        return await (_local?.OpenArchiveAsync(id, cancellation) ?? client.OpenArchiveAsync(id, cancellation));
    }

    public async ValueTask DisposeAsync()
    {
        if (_local is null)
        {
            _client?.Dispose();
        }
        else
        {
            await _local.DisposeAsync();
        }
    }
}
