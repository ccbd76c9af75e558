namespace SignedOT.Protocol;

/// <summary>What is stored for one study, read from a store or through a coordinator.</summary>
internal interface IStudyArchive : IBlobSource
{
    string Id { get; }

    Plan Plan { get; }

    /// <summary>Streams a stage's tasks in the order they were planned. Empty for a stage that was never planned.</summary>
    IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, CancellationToken cancellation);
}

/// <summary>A task with its result, or with the reason it failed, or with neither while it is still to run.</summary>
internal sealed record TaskOutcome(TaskLabel Label, TaskResult? Result, string? Failure);
