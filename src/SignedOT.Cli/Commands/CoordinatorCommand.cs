using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Coordinator;
using SignedOT.Coordinator.Dashboard;
using SignedOT.Protocol;
using SignedOT.Reporting;

namespace SignedOT.Cli.Commands;

internal sealed class CoordinatorCommand : ServerCommand
{
    private readonly Option<string[]> _listen =
        Flag.Texts("--listen", "URL", $"Where to serve gRPC. Can be repeated. Default: {CoordinatorOptions.DefaultListen}.");

    private readonly Option<string?> _store = Flag.Text("--store", "DIR", "Keep studies and results in SQLite, in this folder.");

    private readonly Option<string?> _database = Flag.Text(
        "--database", "CONNECTION", "Keep them in PostgreSQL, where replicas share the work. Default: $SIGNEDOT_DATABASE.");

    private readonly Option<string?> _certificate = Flag.Text("--tls-cert", "FILE", "For https: the certificate and its chain, as PEM.");
    private readonly Option<string?> _key = Flag.Text("--tls-key", "FILE", "Its private key, as PEM. Default: it is in the same file.");

    private readonly Option<string?> _clientToken =
        Flag.Text("--client-token", "TOKEN", "What clients must present. Default: $SIGNEDOT_CLIENT_TOKEN, which is safer.");

    private readonly Option<string?> _workerToken =
        Flag.Text("--worker-token", "TOKEN", "What workers must present. Default: $SIGNEDOT_WORKER_TOKEN, which is safer.");

    private readonly Option<bool> _insecure = Flag.Switch("--insecure", "Allow listening beyond loopback without TLS or tokens.");

    private readonly Option<string?> _monitor =
        Flag.Text("--monitor", "URL", "Serve /healthz, /readyz and /backlog here, with no token, for probes and autoscalers.");

    private readonly Option<string?> _dashboard =
        Flag.Text("--dashboard", "URL", "Serve a live, read-only page here, such as http://127.0.0.1:7080. It takes the client token.");

    private readonly Option<string?> _webhook =
        Flag.Text("--webhook", "URL", "Post JSON here when a schedule's run ends. Default: $SIGNEDOT_WEBHOOK, which is safer.");

    private readonly Option<string[]> _webhookOn =
        Flag.Texts("--webhook-on", "EVENTS", "Which of finished, failed, change-point, shock and stalled, with commas. Default: all.");

    private readonly LogFlags _log = new();

    public CoordinatorCommand() : base(Coordinator, "Serve a cluster: take studies, hand tasks to workers and keep the results.") =>
        Takes([
            _listen, _store, _database, _certificate, _key, _clientToken, _workerToken, _insecure, _monitor,
            _dashboard, _webhook, _webhookOn, .. _log.Options,
        ]);

    public override IEnumerable<string> Examples =>
    [
        "signedot coordinator --store cluster",
        "signedot coordinator --listen https://0.0.0.0:7070 --tls-cert tls.crt --tls-key tls.key --database postgresql://db/signedot",
    ];

    protected override async Task<ExitCode> ServeAsync(ParseResult line, CancellationToken cancellation)
    {
        var store = line.GetValue(_store);
        var database = line.GetValue(_database) ?? (store is null ? Flag.Variable("SIGNEDOT_DATABASE") : null);
        if ((store is null) == (database is null))
        {
            throw new InvalidInputException("Give either --store DIR, for SQLite, or --database CONNECTION, for PostgreSQL.");
        }

        using var observability = _log.Start(line, Name);
        var options = new CoordinatorOptions
        {
            Listen = line.GetValue(_listen) is [_, ..] listen ? listen : [CoordinatorOptions.DefaultListen],
            StoreFolder = store,
            Database = database,
            CertificateFile = line.GetValue(_certificate),
            KeyFile = line.GetValue(_key),
            ClientToken = line.GetValue(_clientToken) ?? Flag.Variable("SIGNEDOT_CLIENT_TOKEN"),
            WorkerToken = line.GetValue(_workerToken) ?? Flag.Variable("SIGNEDOT_WORKER_TOKEN"),
            Insecure = line.GetValue(_insecure),
            Monitor = line.GetValue(_monitor),
            Dashboard = line.GetValue(_dashboard) is { } dashboard ? new DashboardOptions(dashboard, Exporter.WriteReportAsync) : null,
            Webhook = line.GetValue(_webhook) ?? Flag.Variable("SIGNEDOT_WEBHOOK"),
            WebhookEvents = line.GetValue(_webhookOn) ?? [],
            Logging = observability.Logging,
        };
        await using var coordinator = await CoordinatorHost.StartAsync(options, cancellation);
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }
}
