using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;

namespace SignedOT.Hosting;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>A server's logs on standard error, and its metrics and traces wherever OpenTelemetry's variables point.</summary>
internal sealed class Observability : IDisposable
{
    private readonly List<OpenTelemetrySdk> _telemetry;

    /// <param name="role">"coordinator" or "worker".</param>
    /// <param name="format">One line for each event, either way.</param>
    /// <param name="level">For the program's own events. Libraries log from warnings up, unless this is Debug or lower.</param>
    public Observability(string role, LogFormat format, LogLevel level)
    {
        Logging = new QuietRetries(LoggerFactory.Create(logging =>
        {
            logging.SetMinimumLevel(level == LogLevel.Information ? LogLevel.Warning : level).AddFilter("SignedOT", level);

            // At its finest levels, the web server would log the headers that carry tokens.
            logging.AddFilter("Microsoft.AspNetCore", level > LogLevel.Warning ? level : LogLevel.Warning);

            // A failure to start is the caller's to report, without a stack trace.
            logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
            logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
            if (format == LogFormat.Json)
            {
                logging.AddJsonConsole(json => Stamp(json));
            }
            else
            {
                logging.AddSimpleConsole(text => (Stamp(text, " ").SingleLine, text.ColorBehavior) = (true, LoggerColorBehavior.Disabled));
            }
        }));
        _telemetry = TelemetryExport.Start(role);
    }

    public ILoggerFactory Logging { get; }

    public void Dispose()
    {
        _telemetry.ForEach(export => export.Dispose());
        Logging.Dispose();
    }

    private static T Stamp<T>(T options, string separator = "") where T : ConsoleFormatterOptions
    {
        options.UseUtcTimestamp = true;
        options.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ" + separator;
        return options;
    }
}
