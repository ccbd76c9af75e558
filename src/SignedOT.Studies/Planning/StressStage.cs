using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The stress tests at each date.</summary>
internal sealed class StressStage() : Stage(7, "Stress testing", "stress test")
{
    public override IReadOnlyList<Stage> Needs => [Stages.Solves];

    public override bool IsPartOf(Plan plan) => plan.Stress is not null;

    public override long MostTasks(Plan plan) => 0;

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        AsyncEnumerable.Empty<PlannedTask>();
}
