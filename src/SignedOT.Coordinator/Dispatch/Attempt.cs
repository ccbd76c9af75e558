using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>One try at a batch: how its tasks are sent, and what their reports mean.</summary>
internal sealed class Attempt
{
    /// <summary>Workers come and go, so one loss says nothing about a task. After this many it runs with no other beside it.</summary>
    public const int MishapsBeforeAlone = 2;

    public const int MishapsBeforeFailure = MishapsBeforeAlone + 3;

    private const int ReasonLength = 1000;

    private readonly int _stage;

    public Attempt(Batch batch)
    {
        var study = batch.Id.Run.Study;
        _stage = batch.Id.Stage;
        Errands = [.. batch.Tasks.Where(IsSuspect).Select(task => new Errand(study, [task], alone: true))];
        if (Errands.Count < batch.Tasks.Count)
        {
            Errands.Add(new Errand(study, [.. batch.Tasks.Where(task => !IsSuspect(task))], alone: false));
        }
    }

    public List<Errand> Errands { get; }

    /// <summary>After <see cref="Conclude"/>, what went wrong with a task that is to be tried again. Null if nothing did.</summary>
    public string? Mishap { get; private set; }

    public BatchOutcome Conclude()
    {
        var outcome = new BatchOutcome();
        foreach (var errand in Errands)
        {
            for (var index = 0; index < errand.Tasks.Count; index++)
            {
                Judge(errand.Tasks[index], errand.Reports[index], errand.Loss, outcome);
            }
        }

        return outcome;
    }

    /// <summary>Strikes off the mishaps with workers that are back, as it was then the link that failed.</summary>
    /// <returns>Those workers.</returns>
    public static HashSet<WorkerStatus> Pardon(Batch batch, List<WorkerStatus> connected)
    {
        var back = new HashSet<WorkerStatus>();
        foreach (var (task, worker) in batch.Tasks.SelectMany(_ => connected, (task, worker) => (task, worker)))
        {
            if (task.LostWorkers.Remove(worker.Id))
            {
                task.Mishaps--;
                back.Add(worker);
            }
        }

        return back;
    }

    private static bool IsSuspect(QueuedTask task) => task.Mishaps >= MishapsBeforeAlone;

    private void Judge(QueuedTask task, TaskReport? report, Loss? loss, BatchOutcome outcome)
    {
        var mishap = report is { HasError: true } ? report.Error : loss?.Reason;
        if (loss is not null && report is null)
        {
            // A process dies only once, so to lose the same worker again is the network's doing.
            if (task.LostWorkers.Contains(loss.Worker))
            {
                task.Mishaps--;
            }
            else
            {
                task.LostWorkers.Add(loss.Worker);
            }
        }

        if (report is { HasResult: true })
        {
            outcome.Solved.Add(new SolvedTask(task, report));
        }
        else if (report is { HasRefusal: true })
        {
            Fail(report.Refusal);
        }
        else if (mishap is not null && ++task.Mishaps >= MishapsBeforeFailure)
        {
            Fail($"It was tried {task.Mishaps} times, the last {task.Mishaps - MishapsBeforeAlone} alone on a worker. {mishap}");
        }
        else
        {
            outcome.Remaining.Add(task);
            Mishap ??= mishap?.Printable(ReasonLength);
        }

        void Fail(string reason) => outcome.Failed.Add(new FailedTask(
            task,
            new TaskFailure { Stage = _stage, Label = TaskLabel.Parser.ParseFrom(task.Label), Reason = reason.Printable(ReasonLength) }));
    }
}
