using SignedOT.Protocol;

namespace SignedOT.Store;

/// <summary>Names a batch, by the position of the first task that it had.</summary>
internal sealed record BatchId(StudyRun Run, int Stage, int Position);

/// <summary>What is needed to choose a batch, without its tasks.</summary>
internal sealed record BatchHead(BatchId Id, int Tasks, long MemoryBytes, double Seconds);

/// <summary>Tasks that travel together. The revision counts the attempts that left some of them to do.</summary>
internal sealed record Batch(BatchId Id, int Revision, IReadOnlyList<QueuedTask> Tasks);

/// <summary>What came of one attempt at a batch. Each of its tasks is in one of the three lists.</summary>
internal sealed class BatchOutcome
{
    public List<SolvedTask> Solved { get; } = [];

    public List<FailedTask> Failed { get; } = [];

    public List<QueuedTask> Remaining { get; } = [];
}

internal sealed record SolvedTask(QueuedTask Task, TaskReport Report);

internal sealed record FailedTask(QueuedTask Task, TaskFailure Failure);

/// <summary>Consecutive tasks of a stage, as they are planned.</summary>
/// <param name="Run">The run that they belong to.</param>
/// <param name="Step">How many of the study's stages come before theirs.</param>
/// <param name="Stage">The number of their stage.</param>
/// <param name="Position">That of the first task, or where it would be.</param>
/// <param name="Tasks">May be empty.</param>
/// <param name="Blobs">What planning made for them.</param>
/// <param name="EndsStage">The stage has no more tasks.</param>
internal sealed record PlannedChunk(
    StudyRun Run,
    int Step,
    int Stage,
    int Position,
    IReadOnlyList<QueuedTask> Tasks,
    IReadOnlyDictionary<ContentHash, ReadOnlyMemory<byte>> Blobs,
    bool EndsStage);

/// <summary>How the tasks of a chunk that have no result yet are to run, and the study's new periods with theirs included.</summary>
internal sealed record Arrangement(IReadOnlyList<List<QueuedTask>> Batches, IEnumerable<PeriodRange> NewPeriods);
