using System.Diagnostics;
using System.Diagnostics.Metrics;
using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator;

/// <summary>The coordinator's metrics and spans. They cost next to nothing until an exporter listens.</summary>
internal sealed class Telemetry
{
    private const string Name = "SignedOT.Coordinator";

    private static readonly ActivitySource Traces = new(Name);

    // It lasts as long as the process, so that the export at exit still finds the last values.
    private static readonly Meter Meter = new(Name);

    private readonly Counter<long> _tasks;
    private readonly Counter<long> _workersLost;
    private readonly Histogram<double> _batchSeconds;

    public Telemetry()
    {
        _tasks = Meter.CreateCounter<long>("signedot.tasks", "{task}", "Attempts at tasks, by outcome: solved, failed or requeued.");
        _workersLost = Meter.CreateCounter<long>("signedot.workers.lost", "{worker}", "Workers that vanished or fell silent.");
        _batchSeconds = Meter.CreateHistogram<double>("signedot.batch.duration", "s", "From starting a batch to storing its results.");
        Meter.CreateObservableGauge("signedot.backlog.tasks", () => Backlog.Tasks, "{task}", "Unfinished tasks, in the whole cluster.");
        Meter.CreateObservableGauge("signedot.backlog.duration", () => Backlog.Seconds, "s", "Their time on one slot.");
        Meter.CreateObservableGauge("signedot.slots", () => (long)Backlog.Slots, "{slot}", "Connected slots, in the whole cluster.");
    }

    /// <summary>As it was last read.</summary>
    public Backlog Backlog { get; set; } = new();

    public static Activity? Start(string name, BatchId work) =>
        Traces.StartActivity(name)?.SetTag("signedot.study", work.Run.Study).SetTag("signedot.stage", work.Stage);

    public void BatchStored(BatchOutcome outcome, TimeSpan duration)
    {
        _batchSeconds.Record(duration.TotalSeconds);
        Count(outcome.Solved.Count, "solved");
        Count(outcome.Failed.Count, "failed");
        Count(outcome.Remaining.Count, "requeued");
    }

    public void WorkerLost() => _workersLost.Add(1);

    private void Count(int tasks, string outcome) => _tasks.Add(tasks, new KeyValuePair<string, object?>("outcome", outcome));
}
