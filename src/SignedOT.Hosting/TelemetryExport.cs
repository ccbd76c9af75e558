using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using SignedOT.Protocol;

namespace SignedOT.Hosting;

/// <summary>
/// Exports metrics and traces as OpenTelemetry's variables say. Its library reads those for one signal only if all signals are exported,
/// and never the choice of exporter, so each signal gets an SDK of its own, which sees its variables in place of the general ones.
/// </summary>
internal static class TelemetryExport
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_";

    // The default buckets are meant for milliseconds.
    private static readonly double[] Seconds =
        [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600];

    /// <exception cref="InvalidInputException">A variable asks for what cannot be done.</exception>
    public static List<OpenTelemetrySdk> Start(string role) =>
    [
        .. Start(role, "METRICS", (sdk, exporter) => sdk.WithMetrics(metrics => metrics
            .AddMeter("SignedOT.*", "System.Runtime")
            .AddView(instrument => instrument.Unit == "s" && instrument is System.Diagnostics.Metrics.Histogram<double>
                ? new ExplicitBucketHistogramConfiguration { Boundaries = Seconds }
                : null)
            .AddOtlpExporter(exporter))),
        .. Start(role, "TRACES", (sdk, exporter) => sdk.WithTracing(traces => traces
            .AddSource("SignedOT.*", "Microsoft.AspNetCore")
            .AddOtlpExporter(exporter))),
    ];

    private static OpenTelemetrySdk[] Start(string role, string signal, Action<IOpenTelemetryBuilder, Action<OtlpExporterOptions>> export)
    {
        var (own, choice) = ($"{Otlp}{signal}_", $"OTEL_{signal}_EXPORTER");
        var endpoint = Variable($"{own}ENDPOINT");
        var exporters = Variable(choice)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        if (!(exporters?.Contains("otlp") ?? (endpoint ?? Variable($"{Otlp}ENDPOINT")) is not null))
        {
            return [];
        }

        // Unlike the general address, a signal's own is used as it is, with no path added.
        Uri? address = null;
        if (endpoint is not null && !(Uri.TryCreate(endpoint, UriKind.Absolute, out address) && address.Scheme is "http" or "https"))
        {
            throw new InvalidInputException($"{own}ENDPOINT is not a URL. Write it like http://collector:4317.");
        }

        var overrides = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith(own, StringComparison.Ordinal) && Variable(name) is not null)
            .ToDictionary(name => Otlp + name[own.Length..], Variable);
        var variables = new ConfigurationBuilder().AddEnvironmentVariables().AddInMemoryCollection(overrides).Build();
        return
        [
            OpenTelemetrySdk.Create(sdk =>
            {
                sdk.Services.AddSingleton<IConfiguration>(variables);
                sdk.ConfigureResource(resource => resource
                    .AddService($"signedot-{role}", serviceVersion: Wire.ProgramVersion)
                    .AddEnvironmentVariableDetector());
                export(sdk, exporter => _ = address is null ? null : exporter.Endpoint = address);
            }),
        ];
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}
