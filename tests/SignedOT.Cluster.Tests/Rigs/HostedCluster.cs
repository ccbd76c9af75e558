using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Coordinator;
using SignedOT.Studies;
using SignedOT.Worker;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>A real coordinator and real workers inside the test's process, over loopback.</summary>
internal sealed class HostedCluster : IAsyncDisposable
{
    private readonly TemporaryFolder _folder;
    private readonly CancellationTokenSource _abort = new();
    private readonly List<Task> _workers = [];
    private readonly CoordinatorOptions _options;

    private HostedCluster(TemporaryFolder folder, TestStore store, CoordinatorOptions options, CoordinatorHost host)
    {
        (_folder, Store, _options, Host) = (folder, store, options, host);
        Client = new ClusterClient(Connection(options.ClientToken));
    }

    public TestStore Store { get; }

    public CoordinatorHost Host { get; }

    public ClusterClient Client { get; }

    /// <summary>On a new store, unless the options name one.</summary>
    public static async Task<HostedCluster> StartAsync(Backend backend = Backend.Sqlite, CoordinatorOptions? options = null)
    {
        var folder = new TemporaryFolder();
        var store = (options?.StoreFolder ?? options?.Database) is null
            ? await TestStore.CreateAsync(backend, folder["store"])
            : new TestStore(options!.StoreFolder, options.Database);
        options = (options ?? new()) with { Listen = ["http://127.0.0.1:0"], StoreFolder = store.Folder, Database = store.Connection };
        return new HostedCluster(folder, store, options, await CoordinatorHost.StartAsync(options, Limit));
    }

    public ConnectionOptions Connection(string? token = null) => new(Host.Addresses) { Token = token };

    public void AddWorker(int slots = 1, long? memoryBytes = null, string? name = null, string? through = null) =>
        _workers.Add(WorkerHost.RunAsync(
            new WorkerOptions(Connection(_options.WorkerToken) with { Servers = through is null ? Host.Addresses : [through] })
            {
                Slots = slots,
                MemoryBytes = memoryBytes,
                Name = name,
            },
            CancellationToken.None,
            _abort.Token));

    public async Task<string> SubmitAsync(StudyBundle bundle) => (await Client.SubmitAsync(bundle, Limit)).Id;

    /// <summary>Submits a study, or finds it running, and checks how it ends against an undisturbed run.</summary>
    public async Task<StudyStatus> SolveAsync(StudyBundle bundle) => await AssertSolvedAsync(bundle, await SubmitAsync(bundle));

    public async Task<StudyStatus> AssertSolvedAsync(StudyBundle bundle, string id)
    {
        var status = await Client.EndAsync(id);
        await Undisturbed.AssertSameAsync(bundle, status, await Client.OpenArchiveAsync(id, Limit));
        return status;
    }

    /// <summary>Makes one call as a generated client would, with no retry and no translation of its failure.</summary>
    public async Task<T> CallAsync<T>(Func<Grpc.Core.CallInvoker, Task<T>> call, string? token = null)
    {
        using var channel = Channels.Open(new Uri(Host.Addresses[0]), Connection(token));
        return await call(channel.CreateCallInvoker()).WaitAsync(Limit);
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await _abort.CancelAsync();
        await Task.WhenAll(_workers).WaitAsync(Limit);
        await Host.DisposeAsync();
        _abort.Dispose();
        _folder.Dispose();
    }
}
