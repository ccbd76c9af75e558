namespace SignedOT.Cluster.Tests.Faults;

/// <summary>Something that can go wrong, and be put right.</summary>
/// <param name="Kind">For the tally.</param>
/// <param name="Weight">How often it is drawn.</param>
/// <param name="Victim">Has one fault at a time.</param>
/// <param name="Happen">Causes it, and mends it after the given time.</param>
internal sealed record Fault(string Kind, int Weight, string Victim, Func<TimeSpan, Task> Happen);

/// <summary>Two replicas, three workers, and PostgreSQL with a synchronous standby, joined only by links that can be cut.</summary>
internal sealed class ChaosCluster : IAsyncDisposable
{
    private const int Replicas = 2;
    private const int Workers = 3;

    private readonly PostgresServer[] _servers;
    private readonly Link[][] _databaseLinks;
    private readonly Link[][] _workerLinks;
    private readonly ChildProcess[] _replicas = new ChildProcess[Replicas];
    private readonly ChildProcess[] _workers = new ChildProcess[Workers];
    private readonly List<ChildProcess> _everStarted = [];
    private int _primary;

    private ChaosCluster(PostgresServer[] servers)
    {
        _servers = servers;
        Processes = ProcessCluster.On(Url(servers.Select(server => server.Port)), Replicas);
        _databaseLinks = [.. _replicas.Select(_ => Array.ConvertAll(servers, server => new Link(server.Port)))];

        // Slow enough that tasks are always under way, without computing all the time.
        _workerLinks = [.. _workers.Select(_ => Processes.Addresses.Select(url => new Link(url) { BytesPerSecond = 100_000 }).ToArray())];
    }

    public ProcessCluster Processes { get; }

    public IEnumerable<ChildProcess> Running => _replicas.Concat(_workers);

    /// <summary>Of every process, dead or alive.</summary>
    public IEnumerable<string> LogLines => _everStarted.SelectMany(process => process.Error.Split('\n'));

    public static async Task<ChaosCluster> StartAsync()
    {
        var primary = await PostgresServer.CreateAsync();
        var cluster = new ChaosCluster([primary, await primary.CreateStandbyAsync()]);
        await Task.WhenAll(Enumerable.Range(0, Replicas).Select(cluster.StartReplicaAsync));
        await Task.WhenAll(Enumerable.Range(0, Workers).Select(cluster.StartWorkerAsync));
        return cluster;
    }

    public List<Fault> Faults() =>
    [
        .. Enumerable.Range(0, Workers).SelectMany(worker => (Fault[])
        [
            new("workers killed", 4, $"worker {worker}", _ => RestartAsync(_workers[worker], () => StartWorkerAsync(worker))),
            new("workers stalled", 6, $"worker {worker}", time => StallAsync(_workers[worker], time)),
            new("workers cut off", 6, $"worker {worker}'s links", time => CutAsync(_workerLinks[worker], time)),
            new("workers' links reset", 4, $"worker {worker}'s links", _ => ResetAsync(_workerLinks[worker])),
        ]),
        .. Enumerable.Range(0, Replicas).SelectMany(replica => (Fault[])
        [
            new("replicas killed", 3, $"replica {replica}", _ => RestartAsync(_replicas[replica], () => StartReplicaAsync(replica))),
            new("replicas stalled", 4, $"replica {replica}", time => StallAsync(_replicas[replica], time)),
            new("replicas cut off from the database", 5, $"replica {replica}'s links", time => CutAsync(_databaseLinks[replica], time)),
            new("database links reset", 4, $"replica {replica}'s links", _ => ResetAsync(_databaseLinks[replica])),
        ]),
        new("database crashes", 3, "database", _ => CrashDatabaseAsync()),
        new("failovers", 4, "database", time => _servers[_primary].FailOverAsync(_servers[_primary = 1 - _primary], time / 4)),
    ];

    public async ValueTask DisposeAsync()
    {
        await Processes.DisposeAsync();
        foreach (var link in _databaseLinks.Concat(_workerLinks).SelectMany(links => links))
        {
            link.Dispose();
        }

        await Task.WhenAll(_servers.Select(server => server.DisposeAsync().AsTask()));
    }

    private static string Url(IEnumerable<int> ports) =>
        $"postgresql://postgres@{string.Join(',', ports.Select(port => $"127.0.0.1:{port}"))}/postgres?target_session_attrs=read-write";

    private static async Task RestartAsync(ChildProcess process, Func<Task> start)
    {
        // Any other code means that it had ended by itself.
        (await process.StopAsync(Signal.Kill)).Expect(128 + 9);
        await start();
    }

    private static async Task StallAsync(ChildProcess process, TimeSpan time)
    {
        process.Send(Signal.Freeze);
        await Task.Delay(time);
        process.Send(Signal.Wake);
    }

    private static async Task CutAsync(Link[] links, TimeSpan time)
    {
        Array.ForEach(links, link => link.Silence());
        await Task.Delay(time);
        Array.ForEach(links, link => link.Heal());
    }

    private static Task ResetAsync(Link[] links)
    {
        Array.ForEach(links, link => link.Break());
        return Task.CompletedTask;
    }

    private async Task CrashDatabaseAsync()
    {
        await _servers[_primary].StopAsync(crash: true);
        await _servers[_primary].StartAsync();
    }

    private async Task StartWorkerAsync(int worker)
    {
        var servers = string.Join(',', _workerLinks[worker].Select(link => link.Address));
        _workers[worker] = Start("worker", "--server", servers, "--slots", "1", "--name", $"worker-{worker}", "--log-level", "debug");
        await _workers[worker].WaitForLineAsync("Connected to|Trying again");
    }

    // A replica exits if it cannot reach the database as it starts, and is started again, as by any supervisor.
    private async Task StartReplicaAsync(int replica)
    {
        var url = Url(_databaseLinks[replica].Select(link => link.Port));
        do
        {
            _replicas[replica] = Start("coordinator", "--listen", Processes.Addresses[replica], "--database", url);
        }
        while ((await _replicas[replica].WaitForLineAsync("Listening on|could not start")).Value != "Listening on");
    }

    private ChildProcess Start(params string[] arguments)
    {
        lock (_everStarted)
        {
            _everStarted.Add(Processes.Box.Start(arguments));
            return _everStarted[^1];
        }
    }
}
