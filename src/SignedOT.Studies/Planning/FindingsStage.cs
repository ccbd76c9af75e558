using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The tests that do not depend on the entities' order.</summary>
internal sealed class FindingsStage() : Stage(6, "Testing findings", "findings")
{
    public override IReadOnlyList<Stage> Needs => [Stages.Solves];

    public override bool IsPartOf(Plan plan) => plan.Findings is not null;

    public override long MostTasks(Plan plan) => 0;

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        AsyncEnumerable.Empty<PlannedTask>();
}
