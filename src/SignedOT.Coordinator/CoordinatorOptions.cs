using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Coordinator.Dashboard;

namespace SignedOT.Coordinator;

internal sealed record CoordinatorOptions
{
    public const string DefaultListen = "http://127.0.0.1:7070";

    /// <summary>URLs for gRPC. Port 0 takes a free port.</summary>
    public IReadOnlyList<string> Listen { get; init; } = [DefaultListen];

    /// <summary>The folder of an SQLite store. Give this or <see cref="Database"/>.</summary>
    public string? StoreFolder { get; init; }

    /// <summary>A PostgreSQL connection string, or a postgresql:// URL.</summary>
    public string? Database { get; init; }

    /// <summary>For https: a PEM file with the certificate, and then any intermediates.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>The certificate's private key as PEM. Default: it is in <see cref="CertificateFile"/>.</summary>
    public string? KeyFile { get; init; }

    public string? ClientToken { get; init; }

    public string? WorkerToken { get; init; }

    /// <summary>Allows listening beyond loopback without TLS or tokens.</summary>
    public bool Insecure { get; init; }

    /// <summary>
    /// A URL for probes and autoscalers, which serves /healthz, /readyz and /backlog over HTTP/1.1 and asks for no token.
    /// </summary>
    public string? Monitor { get; init; }

    public DashboardOptions? Dashboard { get; init; }

    /// <summary>A URL that is told when a schedule's run ends.</summary>
    public string? Webhook { get; init; }

    /// <summary>Which of <see cref="Schedules.Webhook.Events"/> it is told of. Empty: all.</summary>
    public IReadOnlyList<string> WebhookEvents { get; init; } = [];

    public ILoggerFactory Logging { get; init; } = NullLoggerFactory.Instance;

    // A record would print the tokens and the database's password.
    public override string ToString() => string.Join(", ", Listen);
}
