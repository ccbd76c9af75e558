using System.Diagnostics;
using SignedOT.Protocol;

namespace SignedOT.Worker;

/// <summary>An assignment on its way through the slots, which share its tasks. <see cref="Slots"/> guards its state.</summary>
internal sealed class Job : IDisposable
{
    private static readonly ActivitySource Traces = new("SignedOT.Worker");

    private readonly CancellationTokenSource _revoked = new();
    private readonly Action<AssignmentReport> _send;
    private readonly Activity? _span;
    private AssignmentReport _report;
    private long _reportBytes;
    private int _started;
    private int _running;
    private bool _closed;
    private bool _finished;

    public Job(Assignment assignment, Action<AssignmentReport> send)
    {
        Tasks = [.. assignment.Tasks.Select(task => TaskSpec.Parser.ParseFrom(task))];
        MemoryBytes = assignment.MemoryBytes;
        Revoked = _revoked.Token;
        _report = new AssignmentReport { Assignment = assignment.Id };
        _send = send;
        if (ActivityContext.TryParse(assignment.TraceParent, null, isRemote: true, out var parent))
        {
            _span = Traces.StartActivity("solve", ActivityKind.Consumer, parent)?.SetTag("signedot.tasks", Tasks.Count);
        }
    }

    public IReadOnlyList<TaskSpec> Tasks { get; }

    public long MemoryBytes { get; }

    public CancellationToken Revoked { get; }

    public bool HasTaskToStart => !_closed && _started < Tasks.Count;

    /// <returns>The task's index.</returns>
    public int StartTask()
    {
        _running++;
        return _started++;
    }

    /// <param name="report">Null if the task was cut short.</param>
    public void EndTask(TaskReport? report)
    {
        _running--;
        if (report is not null)
        {
            _report.Tasks.Add(report);
            _reportBytes += report.Result.Length;
        }

        Report();
    }

    /// <summary>Starts no more of its tasks, and with <paramref name="interrupt"/> also stops those that are running.</summary>
    public void Close(bool interrupt)
    {
        _closed = true;
        if (interrupt && !_finished)
        {
            _revoked.Cancel();
        }

        Report();
    }

    public void Dispose()
    {
        _span?.Dispose();
        _revoked.Dispose();
    }

    private void Report()
    {
        var last = _running == 0 && !HasTaskToStart;
        if (_finished || (!last && _reportBytes < Wire.StreamMessageBytes / 2))
        {
            return;
        }

        _finished = _report.Last = last;
        _send(_report);
        (_report, _reportBytes) = (new AssignmentReport { Assignment = _report.Assignment }, 0);
        if (last)
        {
            Dispose();
        }
    }
}
