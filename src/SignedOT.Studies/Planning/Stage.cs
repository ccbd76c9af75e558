using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>One step of a study. It is planned from the earlier ones, and the same outcomes give the same tasks.</summary>
/// <param name="number">Names it in the store, the protocol and <c>--json</c>, for good. It does not say when the stage runs.</param>
/// <param name="activity">What a study is doing during it.</param>
/// <param name="product">What its tasks make, for naming one. Null where a task's label says enough.</param>
internal abstract class Stage(int number, string activity, string? product)
{
    public int Number { get; } = number;

    public string Activity { get; } = activity;

    public string? Product { get; } = product;

    /// <summary>The stages whose results it plans from.</summary>
    public abstract IReadOnlyList<Stage> Needs { get; }

    public bool DependsOn(Stage earlier) => Needs.Any(stage => stage == earlier || stage.DependsOn(earlier));

    /// <summary>
    /// The store counts a study's stages as they are planned, so the answer for a stored plan must never change: a new stage has to ask
    /// for something that no earlier release wrote.
    /// </summary>
    public abstract bool IsPartOf(Plan plan);

    /// <summary>Its tasks if every solve converges, and validation picks a setting that is not named.</summary>
    public abstract long MostTasks(Plan plan);

    /// <summary>A task's new inputs are in <paramref name="newBlobs"/> by the time it is returned.</summary>
    public abstract IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation);
}
