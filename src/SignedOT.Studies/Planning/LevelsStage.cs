using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>Scores each reference's levels at each date, where they were observed.</summary>
internal sealed class LevelsStage() : Stage(4, "Scoring levels", "levels")
{
    public override IReadOnlyList<Stage> Needs => [Stages.Learning];

    public override bool IsPartOf(Plan plan) => plan.FirstDate != "" && plan.Baselines.Count > 0;

    public override long MostTasks(Plan plan) => (long)plan.DateCount() * plan.References.Count;

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) => (
        from date in Enumerable.Range(0, study.Plan.DateCount())
        from reference in study.Plan.References.Index()
        let task = new LevelsTask { Date = study.Plan.Date(date), Reference = reference.Item.AtDate(date) }
        let alike = new BaselineTask { Period = task.Date.Period, Reference = task.Reference }
        select new PlannedTask(
            new TaskLabel { Date = date, Reference = reference.Index },
            TaskSpecs.WithInputs(new TaskSpec { Levels = task }, [.. task.Date.Period.Blobs(), .. task.Reference.Blobs()]),
            Footprint.Bytes(alike),
            Footprint.Seconds(alike))).ToAsyncEnumerable();
}
