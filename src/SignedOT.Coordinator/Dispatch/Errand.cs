using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>How the worker with this id vanished.</summary>
internal sealed record Loss(string Worker, string Reason);

/// <summary>Tasks to be sent to one worker, and what it has reported of them.</summary>
/// <param name="study">Whose they are.</param>
/// <param name="tasks">At least one.</param>
/// <param name="alone">The worker must be running nothing else, so that its death can be laid at this task's door.</param>
internal sealed class Errand(string study, IReadOnlyList<QueuedTask> tasks, bool alone)
{
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Study => study;

    public IReadOnlyList<QueuedTask> Tasks => tasks;

    public bool Alone => alone;

    public long MemoryBytes { get; } = tasks.Max(task => task.MemoryBytes);

    /// <summary>It may wait on a busy worker, to hide the round trip. A long task waits for the first slot that is really free.</summary>
    public bool IsShort { get; } = tasks.Count > 1 || tasks[0].Seconds < 0.1;

    public string TraceParent { get; } = System.Diagnostics.Activity.Current is { Recorded: true, Id: { } id } ? id : "";

    /// <summary>One for each task: null where it was not run.</summary>
    public TaskReport?[] Reports { get; } = new TaskReport?[tasks.Count];

    /// <summary>How its worker was lost, if it was.</summary>
    public Loss? Loss { get; set; }

    public Task Ended => _ended.Task;

    public void End() => _ended.TrySetResult();
}
