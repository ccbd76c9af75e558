using Microsoft.Extensions.Logging;
using SignedOT.Protocol;

namespace SignedOT.Coordinator;

internal static partial class CoordinatorLog
{
    [LoggerMessage(1, LogLevel.Information, "Listening on {Address}")]
    public static partial void Listening(this ILogger log, string address);

    [LoggerMessage(2, LogLevel.Information, "Serving probes and the backlog on {Address}")]
    public static partial void Monitoring(this ILogger log, string address);

    [LoggerMessage(3, LogLevel.Warning, "{Address} is open to other machines without {Missing}, because of --insecure")]
    public static partial void Unprotected(this ILogger log, string address, string missing);

    [LoggerMessage(4, LogLevel.Warning, "Refused a call from {Peer}: {Reason}")]
    public static partial void Refused(this ILogger log, string peer, string reason);

    [LoggerMessage(79, LogLevel.Information, "Serving the dashboard on {Address}")]
    public static partial void ServingDashboard(this ILogger log, string address);

    [LoggerMessage(10, LogLevel.Information, "Worker {Worker} joined with {Slots} slots")]
    public static partial void WorkerJoined(this ILogger log, string worker, int slots);

    [LoggerMessage(11, LogLevel.Information, "Worker {Worker} left")]
    public static partial void WorkerLeft(this ILogger log, string worker);

    [LoggerMessage(12, LogLevel.Warning, "Worker {Worker} was lost: {Reason}")]
    public static partial void WorkerLost(this ILogger log, string worker, string reason);

    [LoggerMessage(
        13,
        LogLevel.Warning,
        "Worker {Worker} is back, so it was its link that failed, and no task is blamed. If this recurs behind a proxy, "
            + "lift the proxy's limits on a request's size and duration: for nginx, client_max_body_size 0")]
    public static partial void LinkWasCut(this ILogger log, string worker);

    [LoggerMessage(20, LogLevel.Information, "Study {Study} was submitted")]
    public static partial void StudySubmitted(this ILogger log, string study);

    [LoggerMessage(21, LogLevel.Information, "Study {Study} ended as {State}: {Solved} tasks solved, {Reused} reused, {Failed} failed")]
    public static partial void StudyEnded(this ILogger log, string study, StudyState state, long solved, long reused, long failed);

    [LoggerMessage(22, LogLevel.Information, "Study {Study} was deleted, which freed {Bytes} bytes")]
    public static partial void StudyDeleted(this ILogger log, string study, long bytes);

    [LoggerMessage(23, LogLevel.Error, "Study {Study} could not be planned")]
    public static partial void PlanningFailed(this ILogger log, string study, Exception error);

    [LoggerMessage(24, LogLevel.Information, "Study {Study} was begun by an earlier version, and is planned afresh")]
    public static partial void StudyRenewed(this ILogger log, string study);

    [LoggerMessage(25, LogLevel.Warning, "Study {Study} fits no worker. {Need}")]
    public static partial void StudyStalled(this ILogger log, string study, string need);

    [LoggerMessage(30, LogLevel.Warning, "{Tasks} tasks of study {Study} will be tried again. {Reason}")]
    public static partial void Retrying(this ILogger log, int tasks, string study, string reason);

    [LoggerMessage(31, LogLevel.Error, "In study {Study}, the task {Task} failed. {Reason}")]
    public static partial void TaskFailed(this ILogger log, string study, string task, string reason);

    [LoggerMessage(40, LogLevel.Warning, "Work on study {Study} could not be stored, and will be tried again. {Reason}")]
    public static partial void StoreFailed(this ILogger log, string study, string reason);

    [LoggerMessage(41, LogLevel.Warning, "No work can be scheduled for now. {Reason}")]
    public static partial void CannotSchedule(this ILogger log, string reason, Exception? error);

    [LoggerMessage(42, LogLevel.Warning, "The store is failing. {Reason}")]
    public static partial void StoreFailing(this ILogger log, string reason);

    [LoggerMessage(43, LogLevel.Information, "The store works again")]
    public static partial void StoreRecovered(this ILogger log);

    [LoggerMessage(44, LogLevel.Error, "A routine check failed, and will be made again")]
    public static partial void ChoreFailed(this ILogger log, Exception error);
}
