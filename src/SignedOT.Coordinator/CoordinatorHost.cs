using System.Net.Sockets;
using Grpc.HealthCheck;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Dashboard;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Schedules;
using SignedOT.Coordinator.Serving;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;
using ServingStatus = Grpc.Health.V1.HealthCheckResponse.Types.ServingStatus;

namespace SignedOT.Coordinator;

/// <summary>A running coordinator. Disposing of it stops it cleanly. It handles no signals.</summary>
internal sealed class CoordinatorHost : IAsyncDisposable
{
    private readonly Listeners _listeners;
    private readonly Database _database;
    private WebApplication? _app;
    private Engine? _engine;

    private CoordinatorHost(Listeners listeners, Database database) => (_listeners, _database) = (listeners, database);

    /// <summary>The gRPC URLs, with the ports that were taken.</summary>
    public IReadOnlyList<string> Addresses => _listeners.Addresses;

    public string? MonitorAddress => _listeners.MonitorAddress;

    /// <exception cref="InvalidInputException">An option is wrong or unsafe, or another process has the store.</exception>
    /// <exception cref="ClusterException">The database cannot be reached, or a port is taken.</exception>
    public static async Task<CoordinatorHost> StartAsync(CoordinatorOptions options, CancellationToken cancellation)
    {
        var log = options.Logging.CreateLogger(CoordinatorApp.LogCategory);
        var host = new CoordinatorHost(new Listeners(options, log), (options.StoreFolder, options.Database) switch
        {
            ({ } folder, null) => new SqliteDatabase(folder, SqliteMode.Durable),
            (null, { } connection) => new PostgresDatabase(connection),
            _ => throw new InvalidInputException("Give either --store DIR, for SQLite, or --database CONNECTION, for PostgreSQL."),
        });
        try
        {
            await host.StartAsync(options, log, cancellation);
            return host;
        }
        catch (Exception error)
        {
            await host.DisposeAsync();
            if (error is StoreException or SchedulerException or IOException or SocketException)
            {
                throw new ClusterException($"The coordinator could not start. {error.Message}", error);
            }

            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        var (app, engine) = (_app, _engine);
        (_app, _engine) = (null, null);

        // Jobs stop before the workers' streams do, so that no task is blamed for the loss of its worker.
        await (engine?.StopAsync() ?? Task.CompletedTask);
        if (app is not null)
        {
            await app.StopAsync();
            await app.DisposeAsync();
        }

        await _database.DisposeAsync();
    }

    private async Task StartAsync(CoordinatorOptions options, ILogger log, CancellationToken cancellation)
    {
        var webhook = Webhook.From(options, log);
        await _database.OpenAsync(cancellation);
        var replica = new Replica(isServer: true, isClustered: _database is PostgresDatabase);
        var builder = CoordinatorApp.Create(replica, _database, options.Logging, _listeners.Configure);
        builder.Services.AddScheduler(replica, _database);
        builder.Services.AddGrpcReflection().AddSingleton<HealthServiceImpl>().AddSingleton<MonitorPages>();
        builder.Services.AddSingleton<Chores>().AddSingleton<Sweeper>().AddSingleton<StrayJobs>().AddSingleton<StalledRuns>();
        builder.Services.AddSchedules(webhook);
        builder.Services.AddDashboard(options, _listeners.Tokens);

        // Anyone may call it, so it takes no more than a service's name.
        builder.Services.AddGrpc().AddServiceOptions<HealthServiceImpl>(health => health.MaxReceiveMessageSize = 1024);
        _app = builder.Build();
        _app.UseDashboard();
        _app.Use(_app.Services.GetRequiredService<MonitorPages>().ServeAsync);
        if (_listeners.Tokens is { } tokens)
        {
            _app.Use((context, next) => tokens.GuardAsync(context, next, log));
        }

        _app.MapServices();
        _app.MapGrpcService<ScheduleEndpoint>();
        _app.MapGrpcReflectionService();
        MapHealth(_app);

        _engine = _app.Services.GetRequiredService<Engine>();
        await _engine.StartSchedulerAsync(cancellation);
        _engine.StartWork();
        await _app.StartAsync(cancellation);
        if (MonitorAddress is { } monitor)
        {
            log.Monitoring(monitor);
        }

        if (_listeners.DashboardAddress is { } dashboard)
        {
            log.ServingDashboard(dashboard);
        }

        foreach (var address in Addresses)
        {
            log.Listening(address);
        }
    }

    // Load balancers and probes cannot bring a token, and learn only whether to send calls here.
    private static void MapHealth(WebApplication app)
    {
        var (health, upkeep) = (app.Services.GetRequiredService<HealthServiceImpl>(), app.Services.GetRequiredService<Upkeep>());
        upkeep.ReadinessChanged += () => health.SetStatus("", upkeep.IsReady ? ServingStatus.Serving : ServingStatus.NotServing);
        health.SetStatus("", ServingStatus.Serving);
        app.MapGrpcService<HealthServiceImpl>().WithMetadata(Caller.Anyone);
    }
}
