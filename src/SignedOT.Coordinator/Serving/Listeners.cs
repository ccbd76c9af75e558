using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Dashboard;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Serving;

/// <summary>A server's ports and what protects them. Constructing it checks all of that, before anything is opened.</summary>
internal sealed class Listeners
{
    private readonly List<ListenAddress> _grpc;
    private readonly ListenAddress? _monitor;
    private readonly ListenAddress? _dashboard;
    private readonly HttpsConnectionAdapterOptions? _tls;
    private readonly Dictionary<ListenAddress, ListenOptions> _bound = new(ReferenceEqualityComparer.Instance);

    public Listeners(CoordinatorOptions options, ILogger log)
    {
        Tokens = Tokens.From(options.ClientToken, options.WorkerToken);
        _grpc = [.. options.Listen.DefaultIfEmpty(CoordinatorOptions.DefaultListen).Select(url => ListenAddress.Parse(url, "--listen"))];
        _monitor = options.Monitor is null ? null : ListenAddress.Parse(options.Monitor, "--monitor");
        _dashboard = options.Dashboard is null ? null : ListenAddress.Parse(options.Dashboard.Listen, "--dashboard");
        var guarded = _grpc.Append(_dashboard).OfType<ListenAddress>().ToList();
        foreach (var address in guarded)
        {
            RequireProtection(address, options.Insecure, log);
        }

        var secure = guarded.Append(_monitor).FirstOrDefault(address => address is { IsTls: true });
        _tls = (secure, options.CertificateFile ?? options.KeyFile) switch
        {
            (null, null) => null,
            (null, _) => throw new InvalidInputException("A certificate was given, but no address uses it. Write https:// in --listen."),
            (var address, _) => LoadCertificate(
                options.CertificateFile
                    ?? throw new InvalidInputException($"{address.Url} needs a certificate. Give --tls-cert and --tls-key."),
                options.KeyFile),
        };
    }

    public Tokens? Tokens { get; }

    /// <summary>Once the server has started, with the ports that were taken.</summary>
    public IReadOnlyList<string> Addresses => [.. _grpc.Select(BoundUrl)];

    public string? MonitorAddress => _monitor is null ? null : BoundUrl(_monitor);

    public string? DashboardAddress => _dashboard is null ? null : BoundUrl(_dashboard);

    public void Configure(KestrelServerOptions kestrel)
    {
        _grpc.ForEach(address => Listen(kestrel, address, HttpProtocols.Http2));
        if (_monitor is not null)
        {
            Listen(kestrel, _monitor, HttpProtocols.Http1).Use(MonitorPages.Mark);
        }

        if (_dashboard is not null)
        {
            Listen(kestrel, _dashboard, HttpProtocols.Http1).Use(DashboardPages.Mark);
        }
    }

    private void RequireProtection(ListenAddress address, bool insecure, ILogger log)
    {
        var missing = (address.IsTls, Tokens) switch
        {
            (false, null) => "TLS and tokens",
            (false, _) => "TLS",
            (true, null) => "tokens",
            _ => null,
        };
        if (address.IsLoopback || missing is null)
        {
            return;
        }

        if (!insecure)
        {
            throw new InvalidInputException(
                $"{address.Url} would be open to other machines without {missing}. Listen on https:// with --tls-cert and --tls-key, "
                + "and set --client-token and --worker-token. On a network that you trust, --insecure allows it as it is.");
        }

        log.Unprotected(address.Url, missing);
    }

    private ListenOptions Listen(KestrelServerOptions kestrel, ListenAddress address, HttpProtocols protocols)
    {
        kestrel.Listen(new IPEndPoint(address.Address, address.Port), listener =>
        {
            listener.Protocols = protocols;
            _bound[address] = address.IsTls ? listener.UseHttps(_tls!) : listener;
        });
        return _bound[address];
    }

    private string BoundUrl(ListenAddress address) => $"{(address.IsTls ? "https" : "http")}://{_bound[address].IPEndPoint}";

    private static HttpsConnectionAdapterOptions LoadCertificate(string file, string? keyFile)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(file);
            using var certificate = X509Certificate2.CreateFromPemFile(file, keyFile);

            // Windows cannot serve TLS with a key that was loaded straight from PEM.
            var usable = X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
            return new HttpsConnectionAdapterOptions { ServerCertificate = usable, ServerCertificateChain = chain };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException($"The certificate {file} and its key cannot be used. Both must be PEM files. {error.Message}");
        }
    }
}
