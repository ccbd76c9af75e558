using SignedOT.Numerics;
using SignedOT.Numerics.Learning;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>A few independent chains for each learned reference. <see cref="LearnedStudy"/> makes one pattern of them.</summary>
internal sealed class LearningStage() : Stage(3, "Learning", "learning")
{
    public const int FewestPeriods = PatternLearning.FewestPeriods;

    /// <summary>A task names every period's blob, and must stay small.</summary>
    public const int MostPeriods = 4096;

    public override IReadOnlyList<Stage> Needs => [];

    public static IEnumerable<PlannedTask> Tasks(Plan plan) =>
        from reference in plan.References.Index()
        where reference.Item.Learns()
        from chain in Enumerable.Range(0, Chain.Count)
        let task = Task(plan, reference.Item, chain)
        select new PlannedTask(
            new TaskLabel { Reference = reference.Index, Part = chain },
            TaskSpecs.WithInputs(new TaskSpec { Learning = task }, [.. task.Periods, .. task.Starts.SelectMany(start => start.Blobs())]),
            Bytes(task),
            Seconds(task));

    public override bool IsPartOf(Plan plan) => plan.References.Any(reference => reference.Learns());

    public override long MostTasks(Plan plan) => Chain.Count * plan.References.Count(reference => reference.Learns());

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        Tasks(study.Plan).ToAsyncEnumerable();

    public static LearningTask Task(Plan plan, NamedReference reference, int chain)
    {
        var periods = Enumerable.Range(reference.Learning.FirstPeriod, reference.Learning.Periods).ToList();
        var shape = plan.Periods[0].Inputs;
        return new LearningTask
        {
            Rows = shape.Rows,
            Columns = shape.Columns,
            ForbidSelfFlows = shape.ForbidSelfFlows,
            TwoSided = plan.TwoSided,
            Periods = { periods.Select(period => plan.Periods[period].Inputs.Data) },
            Starts = { periods.Take(reference.ByPeriod.Count == 0 ? 1 : periods.Count).Select(period => Start(reference, period)) },
            Seed = reference.Learning.Seed,
            Chain = chain,
        };
    }

    // The power shapes the solves alone, so references that differ only in it share their learning.
    private static ReferenceSpec Start(NamedReference reference, int period)
    {
        var start = reference.InPeriod(period).Start().Clone();
        start.ClearPower();
        return start;
    }

    // Each period's blob and its pooled start; the working matrices; and a start that is dense, as known cells can make any.
    private static long Bytes(LearningTask task) => (32L << 20)
        + (task.Periods.Count * sizeof(double) * ((3L * (task.Rows + task.Columns)) + (Pooling.MostGroups * Pooling.MostGroups)))
        + (sizeof(double) * (task.Starts[0].Matrix is null ? 1L : 5L) * task.Rows * task.Columns);

    private static double Seconds(LearningTask task) => task.Periods.Count * Chain.Steps
        * (2e-5 + (3e-10 * Math.Pow(Math.Min(task.Rows, Pooling.MostGroups) + Math.Min(task.Columns, Pooling.MostGroups), 3)));
}
