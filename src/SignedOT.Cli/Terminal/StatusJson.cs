using System.Text.Json.Nodes;
using SignedOT.Protocol;

namespace SignedOT.Cli.Terminal;

/// <summary>What <c>--json</c> prints. Scripts depend on these names, so they are only ever added to.</summary>
internal static class StatusJson
{
    public static JsonObject Of(StudyStatus status) => new()
    {
        ["id"] = status.Id,
        ["name"] = status.Name,
        ["state"] = StatusText.State(status),
        ["submitted"] = status.SubmitTime?.ToDateTime(),
        ["ended"] = status.EndTime?.ToDateTime(),
        ["stage"] = status.Stage,
        ["progress"] = status.Progress,
        ["seconds_left"] = status.TimeLeft?.ToTimeSpan().TotalSeconds,
        ["compute_seconds"] = status.ComputeTime?.ToTimeSpan().TotalSeconds ?? 0,
        ["tasks"] = new JsonObject
        {
            ["total"] = status.Tasks.Total,
            ["reused"] = status.Tasks.Reused,
            ["solved"] = status.Tasks.Solved,
            ["failed"] = status.Tasks.Failed,
        },
        ["unconverged"] = status.Unconverged,
        ["periods"] = status.Periods,
        ["new_periods"] = List(status.NewPeriods, range => new JsonObject { ["first"] = range.FirstLabel, ["last"] = range.LastLabel }),
        ["waiting"] = status.Waiting?.Message,
        ["error"] = status.Error.Length > 0 ? status.Error : null,
        ["failures"] = List(status.Failures, failure => new JsonObject { ["task"] = failure.Task, ["reason"] = failure.Reason }),
    };

    public static JsonObject Of(WorkerStatus worker) => new()
    {
        ["id"] = worker.Id,
        ["name"] = worker.Name,
        ["state"] = worker.State.ToString().ToLowerInvariant(),
        ["version"] = worker.ProgramVersion,
        ["coordinator"] = worker.Coordinator,
        ["connected"] = worker.ConnectTime?.ToDateTime(),
        ["slots"] = worker.Slots,
        ["busy_slots"] = worker.BusySlots,
        ["memory_bytes"] = worker.MemoryBytes,
        ["tasks_done"] = worker.TasksDone,
        ["compute_seconds"] = worker.ComputeTime?.ToTimeSpan().TotalSeconds ?? 0,
    };

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);
}
