using Microsoft.Extensions.Logging;

namespace SignedOT.Hosting;

/// <summary>
/// A job asks Quartz for a retry by throwing, after it has logged why. Quartz would log that again, as an error with a stack trace,
/// for something as ordinary as a lost worker. This drops that one event, and keeps the one for exceptions that no job expected.
/// </summary>
internal sealed class QuietRetries(ILoggerFactory inner) : ILoggerFactory
{
    private const string Category = "Quartz.Core.JobRunShell";
    private const int JobAskedForRetry = 1052;

    public ILogger CreateLogger(string categoryName) =>
        categoryName == Category ? new Filter(inner.CreateLogger(categoryName)) : inner.CreateLogger(categoryName);

    public void AddProvider(ILoggerProvider provider) => inner.AddProvider(provider);

    public void Dispose() => inner.Dispose();

    private sealed class Filter(ILogger log) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => log.BeginScope(state);

        public bool IsEnabled(LogLevel logLevel) => log.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (eventId.Id != JobAskedForRetry)
            {
                log.Log(logLevel, eventId, state, exception, formatter);
            }
        }
    }
}
