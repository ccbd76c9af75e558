using Microsoft.Extensions.Logging;
using SignedOT.Protocol;

namespace SignedOT.Worker;

internal static partial class WorkerLog
{
    [LoggerMessage(1, LogLevel.Information, "Connected to coordinator {Coordinator} as {Worker}: {Slots} slots, {Mebibytes} MiB for tasks")]
    public static partial void Connected(this ILogger log, string coordinator, string worker, int slots, long mebibytes);

    [LoggerMessage(2, LogLevel.Warning, "Lost coordinator {Coordinator}: {Reason}")]
    public static partial void Disconnected(this ILogger log, string coordinator, string reason);

    [LoggerMessage(3, LogLevel.Warning, "{Reason}")]
    public static partial void Waiting(this ILogger log, string reason);

    [LoggerMessage(4, LogLevel.Error, "A task ended in an error")]
    public static partial void TaskThrew(this ILogger log, Exception error);

    [LoggerMessage(5, LogLevel.Information, "Stopped after {Tasks} tasks")]
    public static partial void Stopped(this ILogger log, long tasks);

    [LoggerMessage(6, LogLevel.Warning, "Results could not be handed in, and will be computed again. {Reason}")]
    public static partial void ReportLost(this ILogger log, string reason);

    [LoggerMessage(7, LogLevel.Debug, "Beginning a task of the kind {Kind}")]
    public static partial void Beginning(this ILogger log, TaskSpec.WorkOneofCase kind);
}
