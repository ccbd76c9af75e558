using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Datasets;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Schedules;
using SignedOT.Coordinator.Services;
using SignedOT.Coordinator.Serving;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator;

/// <summary>Wires a coordinator together. A server and the one inside `run` differ only in what they add to this.</summary>
internal static class CoordinatorApp
{
    public const string LogCategory = "SignedOT.Coordinator";

    public static WebApplicationBuilder Create(
        Replica replica, Database database, ILoggerFactory logging, Action<KestrelServerOptions> listen)
    {
        // SQLite's calls and planning block their threads, and the pool would otherwise take its time over adding more.
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, 16), completionThreads);

        // The empty builder reads no file and no environment variable, so nothing but our options decides what is exposed.
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "signedot", ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.Http2.InitialStreamWindowSize = 4 * Wire.ChunkBytes;
            kestrel.Limits.Http2.InitialConnectionWindowSize = 8 * Wire.ChunkBytes;
            kestrel.Limits.Http2.KeepAlivePingDelay = 3 * Wire.SilenceLimit;
            listen(kestrel);
        });
        var services = builder.Services;
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(3));
        services.AddSingleton(replica).AddSingleton(database).AddSingleton(logging).AddSingleton(logging.CreateLogger(LogCategory));
        services.AddSingleton<Lifetime>().AddSingleton<IHostLifetime>(provider => provider.GetRequiredService<Lifetime>());
        services.AddSingleton<BlobStore>().AddSingleton<StudyStore>().AddSingleton<BatchStore>().AddSingleton<ResultStore>();
        services.AddSingleton<ReplicaStore>().AddSingleton<ClusterView>().AddSingleton<Telemetry>().AddSingleton<Upkeep>();
        services.AddSingleton<Dispatcher>().AddSingleton<Claims>().AddSingleton<Feeder>().AddSingleton<Engine>();
        services.AddSingleton<PlanJob>().AddSingleton<BatchJob>().AddSingleton<Stalls>();
        services.AddSingleton<PieceStore>().AddSingleton<Admissions>();
        services.AddSingleton<Bundles>().AddSingleton<StudyReader>().AddSingleton<StudyControl>().AddSingleton<Refusals>();
        services.AddSingleton<StudyEndpoint>().AddSingleton<BlobEndpoint>().AddSingleton<ClusterEndpoint>().AddSingleton<WorkerEndpoint>();
        services.AddDatasets();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = Wire.RequestBytes;
            grpc.Interceptors.Add<Refusals>();
        });
        return builder;
    }

    public static void MapServices(this WebApplication app)
    {
        app.MapGrpcService<StudyEndpoint>();
        app.MapGrpcService<BlobEndpoint>();
        app.MapGrpcService<ClusterEndpoint>();
        app.MapGrpcService<DatasetEndpoint>();
        app.MapGrpcService<WorkerEndpoint>().WithMetadata(Caller.Worker);
    }
}
