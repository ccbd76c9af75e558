using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The solves by period, generator and reference, then the baselines by period.</summary>
internal sealed class SolveStage() : Stage(0, "Solving", null)
{
    public override IReadOnlyList<Stage> Needs => [Stages.Learning];

    public static long Count(Plan plan) =>
        (long)plan.Periods.Count * (((long)plan.Generators.Count * plan.References.Count) + plan.Baselines.Count);

    public static IEnumerable<PlannedTask> Tasks(Plan plan) => Solves(plan).Concat(Baselines(plan));

    public override bool IsPartOf(Plan plan) => true;

    public override long MostTasks(Plan plan) => Count(plan);

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        Tasks(study.Plan).ToAsyncEnumerable();

    private static IEnumerable<PlannedTask> Solves(Plan plan) =>
        from period in Enumerable.Range(0, plan.Periods.Count)
        from generator in Enumerable.Range(0, plan.Generators.Count)
        from reference in Enumerable.Range(0, plan.References.Count)
        let task = plan.SolveTask(period, generator, reference)
        select new PlannedTask(
            new TaskLabel { Period = period, Generator = generator, Reference = reference },
            TaskSpecs.For(task),
            Footprint.Bytes(task),
            Footprint.Seconds(task));

    private static IEnumerable<PlannedTask> Baselines(Plan plan) =>
        from period in Enumerable.Range(0, plan.Periods.Count)
        from baseline in Enumerable.Range(0, plan.Baselines.Count)
        let task = new BaselineTask
        {
            Period = plan.Periods[period].Inputs,
            Reference = plan.References[plan.Baselines[baseline].Reference].InPeriod(period).Start(),
        }
        select new PlannedTask(
            new TaskLabel { Period = period, Baseline = baseline },
            TaskSpecs.For(task),
            Footprint.Bytes(task),
            Footprint.Seconds(task));
}
