using System.Threading.Channels;
using Google.Protobuf.WellKnownTypes;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>What a worker can take.</summary>
internal sealed record WorkerOffer(int Slots, long MemoryBytes)
{
    /// <summary>An errand for each slot, and a few in hand, so that no slot waits for the network.</summary>
    public int Errands => Slots + 1 + (Slots / 8);
}

/// <summary>A worker that is connected to this replica. <see cref="Dispatcher"/> guards its state.</summary>
internal sealed class WorkerLink(Hello hello)
{
    private readonly Timestamp _connected = Timestamp.FromDateTime(DateTime.UtcNow);
    private readonly Dictionary<long, Errand> _errands = [];
    private long _lastAssignment;
    private long _tasksDone = hello.TasksDone;
    private double _seconds = hello.ComputeSeconds;

    public string Id => hello.Id;

    public string Name => hello.Name;

    public WorkerOffer Offer { get; } = new(hello.Slots, hello.MemoryBytes);

    public Channel<CoordinatorMessage> Outbox { get; } = Channel.CreateUnbounded<CoordinatorMessage>();

    public bool Draining { get; set; }

    /// <summary>It drains only because the same worker carries on over another stream.</summary>
    public bool Relieved { get; set; }

    /// <summary>The last task that it finished ended in an error, so the fault may be the machine's.</summary>
    public bool IsErring { get; private set; }

    public IEnumerable<Errand> Errands => _errands.Values;

    public double Load => (double)_errands.Count / Offer.Slots;

    public bool Fits(long memoryBytes) => !Draining && memoryBytes <= Offer.MemoryBytes;

    public bool HasRoomFor(Errand errand)
    {
        if (_errands.Count == 0)
        {
            return true;
        }

        if (errand.Alone || _errands.Count >= (errand.IsShort ? Offer.Errands : Offer.Slots) || Errands.Any(open => open.Alone))
        {
            return false;
        }

        // The worker itself holds a task back until there is memory for it. This only keeps it from hoarding.
        return Errands.Sum(open => open.MemoryBytes) + (errand.IsShort ? 0 : errand.MemoryBytes) <= Offer.MemoryBytes;
    }

    public void Assign(Errand errand)
    {
        _errands[++_lastAssignment] = errand;
        var assignment = new Assignment { Id = _lastAssignment, MemoryBytes = errand.MemoryBytes, TraceParent = errand.TraceParent };
        assignment.Tasks.AddRange(errand.Tasks.Select(task => task.Spec));
        Send(new CoordinatorMessage { Assignment = assignment });
    }

    /// <summary>The errand keeps its place until the worker reports that its slots are free of it.</summary>
    public void Revoke(Errand errand)
    {
        foreach (var (id, open) in _errands)
        {
            if (open == errand)
            {
                Send(new CoordinatorMessage { Revocation = new() { Assignment = id } });
            }
        }
    }

    /// <summary>A report on anything that is not open here is ignored, and the first on each task stands.</summary>
    public void Record(AssignmentReport report)
    {
        if (!_errands.TryGetValue(report.Assignment, out var errand))
        {
            return;
        }

        foreach (var task in report.Tasks)
        {
            if ((uint)task.Index < errand.Reports.Length && errand.Reports[task.Index] is null)
            {
                errand.Reports[task.Index] = task;
                IsErring = task.HasError;
                _tasksDone += task.HasResult ? 1 : 0;
                _seconds += task.Seconds;
            }
        }

        if (report.Last)
        {
            _errands.Remove(report.Assignment);
            errand.End();
        }
    }

    public void Send(CoordinatorMessage message) => Outbox.Writer.TryWrite(message);

    public WorkerStatus Status(string coordinator) => new()
    {
        Id = hello.Id,
        Name = hello.Name,
        State = Draining ? WorkerState.Draining : _errands.Count > 0 ? WorkerState.Busy : WorkerState.Idle,
        ProgramVersion = hello.ProgramVersion,
        Coordinator = coordinator,
        ConnectTime = _connected,
        Slots = hello.Slots,
        BusySlots = Math.Min(hello.Slots, Errands.Sum(errand => errand.Tasks.Count)),
        MemoryBytes = hello.MemoryBytes,
        TasksDone = _tasksDone,
        ComputeTime = Durations.FromSeconds(_seconds),
    };
}
