using SignedOT.Client;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>Coordinators and workers as processes of the built program, at fixed addresses, so that any of them can be killed.</summary>
internal sealed class ProcessCluster : IAsyncDisposable
{
    private ProcessCluster(Sandbox box, TestStore store, int replicas)
    {
        (Box, Store) = (box, store);
        Addresses = [.. Enumerable.Range(0, replicas).Select(_ => $"http://127.0.0.1:{Machine.FreePort()}")];
        Client = new ClusterClient(new(Addresses));
    }

    public Sandbox Box { get; }

    public TestStore Store { get; }

    public IReadOnlyList<string> Addresses { get; }

    public ClusterClient Client { get; }

    public static async Task<ProcessCluster> CreateAsync(Backend backend, int replicas = 1)
    {
        // Made first, because it may skip the test.
        var connection = backend == Backend.Postgres ? await SharedPostgres.CreateDatabaseAsync() : null;
        var box = new Sandbox();
        return new ProcessCluster(box, new TestStore(connection is null ? box["store"] : null, connection), replicas);
    }

    public static ProcessCluster On(string connection, int replicas = 1) => new(new Sandbox(), new TestStore(null, connection), replicas);

    public string[] CoordinatorArguments(int replica = 0) => ["coordinator", "--listen", Addresses[replica], .. Store.Flags];

    public async Task<ChildProcess> StartCoordinatorAsync(int replica = 0) =>
        (await Box.StartCoordinatorAsync(CoordinatorArguments(replica)[1..])).Process;

    /// <summary>A worker with one slot. It knows every replica, unless it is given one.</summary>
    public ChildProcess StartWorker(string name, int? replica = null) => Box.Start(
        "worker", "--server", replica is { } only ? Addresses[only] : string.Join(',', Addresses), "--slots", "1", "--name", name);

    /// <summary>Submits a study, and returns once some of it is stored and most of it is not.</summary>
    public async Task<string> BeginAsync(StudyBundle bundle)
    {
        var id = (await Client.SubmitAsync(bundle, Limit)).Id;
        await UnderWayAsync(id);
        return id;
    }

    public async Task UnderWayAsync(string id)
    {
        var status = await Client.UntilAsync(id, study => study.Tasks.Solved > 0);
        Assert.True(status is { State: StudyState.Running, Stage: 0 }, $"The study was too quick for a fault to find it: {status}");
    }

    /// <summary>The study ends with the results of an undisturbed run, each stored exactly once, and leaves no work behind.</summary>
    public async Task AssertNothingLostAsync(StudyBundle bundle, string id)
    {
        var status = await Client.EndAsync(id);
        await Undisturbed.AssertSameAsync(bundle, status, await Client.OpenArchiveAsync(id, Limit));
        Assert.Equal(status.Tasks.Total, status.Tasks.Solved);
        Assert.Equal(status.Tasks.Total, await Store.CountAsync($"tasks WHERE study = '{id}'"));
        Assert.Equal(await Store.CountAsync("(SELECT DISTINCT key FROM tasks) AS keys"), await Store.CountAsync("results"));
        Assert.Equal(0, await Store.CountAsync($"batches WHERE study = '{id}'"));
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await Box.DisposeAsync();
    }
}
