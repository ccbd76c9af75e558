using Microsoft.Extensions.Logging;

namespace SignedOT.Coordinator.Schedules;

internal static partial class ScheduleLog
{
    [LoggerMessage(60, LogLevel.Information, "Dataset {Dataset} is at version {Version}")]
    public static partial void DatasetStored(this ILogger log, string dataset, int version);

    [LoggerMessage(61, LogLevel.Information, "Run {Run} of schedule {Schedule} started, as study {Study}")]
    public static partial void RunStarted(this ILogger log, int run, string schedule, string study);

    [LoggerMessage(62, LogLevel.Information, "Run {Run} of schedule {Schedule} succeeded. {Summary}")]
    public static partial void RunSucceeded(this ILogger log, int run, string schedule, string summary);

    [LoggerMessage(63, LogLevel.Error, "Run {Run} of schedule {Schedule} failed. {Reason}")]
    public static partial void RunFailed(this ILogger log, int run, string schedule, string reason, Exception? error);

    [LoggerMessage(64, LogLevel.Warning, "The webhook was not told of {Event}. {Reason}")]
    public static partial void WebhookFailed(this ILogger log, string @event, string reason);

    [LoggerMessage(65, LogLevel.Warning, "Schedules cannot be kept for now. {Reason}")]
    public static partial void CannotKeepSchedules(this ILogger log, string reason);
}
