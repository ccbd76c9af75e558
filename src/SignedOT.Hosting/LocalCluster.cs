using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Client;
using SignedOT.Connections;
using SignedOT.Coordinator;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Schedules;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store.Databases;
using SignedOT.Studies;
using SignedOT.Worker;

namespace SignedOT.Hosting;

/// <summary>
/// A coordinator and a worker in this process, on a socket that only this user can reach. It begins to start as soon as it is
/// constructed, but leaves the store alone until <see cref="OpenAsync"/>, so a caller can check its input in the meantime.
/// </summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly LocalClusterOptions _options;
    private readonly SqliteDatabase _database;
    private readonly PrivateSocket _socket = new();
    private readonly BlobSet _compiled = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Task<WebApplication> _built;
    private readonly Task _listening;
    private readonly Task<Engine?> _scheduling;
    private readonly Task _working;
    private Task<ClusterClient>? _opened;

    public LocalCluster(LocalClusterOptions options)
    {
        _options = options;
        _database = new SqliteDatabase(options.StoreFolder, options.Use == StoreUse.Read ? SqliteMode.ReadOnly : SqliteMode.Fast);
        _built = Task.Run(Build);
        _listening = Task.Run(ListenAsync);
        _scheduling = Solves ? Task.Run(StartSchedulerAsync) : Task.FromResult<Engine?>(null);
        _working = Solves ? Task.Run(WorkAsync) : Task.CompletedTask;
    }

    private bool Solves => _options.Use == StoreUse.Solve;

    private ConnectionOptions Connection => new(["http://localhost"]) { Dial = DialAsync };

    private WorkerOptions Worker =>
        new(Connection) { Slots = _options.Slots, MemoryBytes = _options.MemoryBytes, Name = "local", AtHand = _compiled };

    public static bool StoreExists(string folder) => SqliteDatabase.Exists(folder);

    /// <inheritdoc cref="SqliteBackup.WriteAsync"/>
    public static Task<(long Bytes, long Studies)> BackUpAsync(string store, string folder, CancellationToken cancellation) =>
        Explained(() => SqliteBackup.WriteAsync(store, folder, cancellation));

    /// <summary>Opens the store.</summary>
    /// <returns>A client, which lasts as long as this does.</returns>
    public Task<ClusterClient> OpenAsync(CancellationToken cancellation) => _opened ??= Explained(async () =>
    {
        _ = Solves ? WorkerBudget.For(Worker) : null;
        await _database.OpenAsync(cancellation);
        await _built;
        (await _scheduling)?.StartWork();
        return new ClusterClient(Connection);
    });

    /// <summary>Submits a study that this process has compiled, which spares compiling it again, and moving its inputs about.</summary>
    public Task<StudyStatus> SubmitAsync(CompiledStudy study, CancellationToken cancellation) => Explained(async () =>
    {
        _compiled.Add(study.Blobs);
        return await (await ServiceAsync<StudyControl>(cancellation)).SubmitAsync(study, new SubmitOptions(), cancellation);
    });

    /// <summary>As <see cref="ClusterClient.WatchAsync"/>, but it does not wait for what cannot come, such as a larger worker.</summary>
    /// <exception cref="ClusterException">The study cannot go on here. What was solved is kept.</exception>
    public async IAsyncEnumerable<StudyStatus> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var reader = await ServiceAsync<StudyReader>(cancellation);
        await using var statuses = reader.WatchAsync(id, cancellation).GetAsyncEnumerator(cancellation);
        while (await Explained(() => statuses.MoveNextAsync().AsTask()))
        {
            var status = statuses.Current;
            if (Solves && status.Waiting is { } waiting)
            {
                if (waiting.Reason != WaitReason.NoWorkers)
                {
                    throw new ClusterException($"{waiting.Message.TrimEnd('.')}. What was solved is kept, and the same command resumes.");
                }

                // The worker is still connecting, unless it has failed.
                await (_working.IsFaulted ? _working : Task.CompletedTask);
                status.Waiting = null;
            }

            yield return status;
        }
    }

    /// <summary>Reads straight from the store, until this is disposed of.</summary>
    public Task<IStudyArchive> OpenArchiveAsync(string id, CancellationToken cancellation) => Explained(async () =>
    {
        var reader = await ServiceAsync<StudyReader>(cancellation);
        return await reader.ArchiveAsync(await reader.GetAsync(id, cancellation), cancellation);
    });

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_listening, _scheduling, _opened ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_opened is { IsCompletedSuccessfully: true })
        {
            (await _opened).Dispose();
        }

        // Jobs stop before the worker does, so that no task is blamed for losing it.
        if (_scheduling.IsCompletedSuccessfully && await _scheduling is { } engine)
        {
            await engine.StopAsync();
        }

        var closing = Task.Run(() => _database.DisposeAsync().AsTask());
        await _stopping.CancelAsync();
        await _working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_built.IsCompletedSuccessfully)
        {
            await using var app = await _built;
            await app.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await closing;
        _socket.Dispose();
        _stopping.Dispose();
    }

    private WebApplication Build()
    {
        var replica = new Replica(isServer: false, isClustered: false);
        var builder = CoordinatorApp.Create(replica, _database, NullLoggerFactory.Instance, _socket.Listen);
        _socket.UseTransport(builder.WebHost);
        if (Solves)
        {
            builder.Services.AddSchedulerInMemory(replica);
        }
        else
        {
            builder.Services.AddSchedules();
        }

        return builder.Build();
    }

    private async Task ListenAsync()
    {
        var app = await _built;
        app.MapServices();
        if (!Solves)
        {
            app.MapGrpcService<ScheduleEndpoint>();
        }

        await app.StartAsync(CancellationToken.None);
    }

    private async Task<Engine?> StartSchedulerAsync()
    {
        var engine = (await _built).Services.GetRequiredService<Engine>();
        await engine.StartSchedulerAsync(CancellationToken.None);
        return engine;
    }

    private async Task WorkAsync()
    {
        await _listening;
        await WorkerHost.RunAsync(Worker, CancellationToken.None, _stopping.Token);
    }

    private async ValueTask<Stream> DialAsync(CancellationToken cancellation)
    {
        await _listening;
        return await _socket.DialAsync(cancellation);
    }

    private async Task<T> ServiceAsync<T>(CancellationToken cancellation) where T : notnull
    {
        await OpenAsync(cancellation);
        return (await _built).Services.GetRequiredService<T>();
    }

    /// <summary>Gives a direct call the exceptions that the same call through a client would have.</summary>
    private static async Task<T> Explained<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Store.NotStoredException missing)
        {
            throw new InvalidInputException(missing.Message);
        }
        catch (Exception error) when (error is StoreException or IOException or UnauthorizedAccessException)
        {
            throw new ClusterException(error.Message, error);
        }
    }
}
