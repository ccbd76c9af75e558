using Google.Protobuf;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The tests that do not depend on the entities' order: of all the totals, then of each period's observed flows.</summary>
/// <remarks>No estimate is tested for tiering: one period's totals say nothing of it, and a learned pattern too little.</remarks>
internal sealed class FindingsStage() : Stage(6, "Testing findings", "findings")
{
    public override IReadOnlyList<Stage> Needs => [];

    public override bool IsPartOf(Plan plan) => plan.Findings is not null;

    public override long MostTasks(Plan plan) => 1 + plan.Periods.Count(period => period.Inputs.ObservedEnd is not null);

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        Tasks(study.Plan).ToAsyncEnumerable();

    private static IEnumerable<PlannedTask> Tasks(Plan plan)
    {
        var panel = new PanelTask { Periods = { plan.Periods.Select(period => period.Inputs.Data) }, Level = plan.Analysis.Level };
        yield return Planned(plan, new TaskLabel(), new FindingsTask { Panel = panel }, panel.Periods);

        foreach (var (position, period) in plan.Periods.Index().Where(period => period.Item.Inputs.ObservedEnd is not null))
        {
            var task = new FindingsTask { Observed = new PeriodInputs(period.Inputs) { Cost = null } };
            yield return Planned(plan, new TaskLabel { Period = position, Observed = true }, task, task.Observed.Blobs());
        }
    }

    private static PlannedTask Planned(Plan plan, TaskLabel label, FindingsTask task, IEnumerable<ByteString> inputs)
    {
        (task.TwoSided, task.HasOutside) = (plan.TwoSided, plan.HasOutside);
        (task.Seed, task.Permutations) = (plan.Analysis.Seed, plan.Analysis.Permutations);
        var (bytes, seconds) = Footprint.Of(task, plan.RowLabels.Count, plan.ColumnLabels.Count);
        return new PlannedTask(label, TaskSpecs.WithInputs(new TaskSpec { Findings = task }, inputs), bytes, seconds);
    }
}
