using System.Runtime.CompilerServices;
using Google.Protobuf;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The statistics of each analysed solve that converged, then of each period's observed flows.</summary>
internal sealed class PeriodStage() : Stage(1, "Analysing periods", "statistics")
{
    public override IReadOnlyList<Stage> Needs => [Stages.Solves];

    public override bool IsPartOf(Plan plan) => plan.Analysis is not null;

    public override long MostTasks(Plan plan) => Validation.MostSeries(plan) * plan.Periods.Count;

    public override async IAsyncEnumerable<PlannedTask> TasksAsync(
        IStudyArchive study, BlobSet newBlobs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var plan = study.Plan;
        var validation = plan.TrainingPeriods > 0 ? await Validation.ReadAsync(study, cancellation) : new Validation(plan);
        await foreach (var (label, flows) in study.EstimatesAsync(validation.Analysed, newBlobs, cancellation))
        {
            yield return Planned(plan, label, new PeriodTask { Estimated = flows }, [.. flows.Solve.Blobs(), flows.Potentials]);
        }

        for (var period = 0; period < plan.Periods.Count; period++)
        {
            if (plan.Periods[period].Inputs is { ObservedEnd: not null } inputs)
            {
                var label = new TaskLabel { Period = period, Observed = true };
                var task = new PeriodTask { Observed = inputs };
                yield return Planned(plan, label, task, [.. inputs.Blobs(), .. plan.Settings.Basis.Blobs()]);
            }
        }
    }

    private static PlannedTask Planned(Plan plan, TaskLabel label, PeriodTask task, IEnumerable<ByteString> inputs)
    {
        var analysis = plan.Analysis;
        task.Basis = plan.Settings.Basis;
        task.Bands = plan.Settings.Bands;
        task.TwoSided = plan.TwoSided;
        task.HasOutside = plan.HasOutside;
        task.Seed = analysis.Seed;
        task.Permutations = analysis.Permutations;
        task.Modes = analysis.Modes;
        task.Reorderings = analysis.Reorderings;
        task.Templates.AddRange(analysis.Templates.Select(template => template.Spec));
        task.Capital = analysis.CapitalAt(label.Period);

        var templates = task.Templates.SelectMany(template => (template.Core ?? template.Blocks ?? template.Matrix).Blobs());
        var spec = TaskSpecs.For(new AnalysisTask { Period = task }, [.. inputs, .. templates, .. task.Capital.Blobs()]);
        return new PlannedTask(label, spec, Footprint.Bytes(task), Footprint.Seconds(task));
    }
}
