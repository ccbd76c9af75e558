using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>Measures the error bars: the error that they expect, and how often they hold the observed flows.</summary>
internal sealed class UncertaintyStage() : Stage(5, "Measuring error bars", "error bars")
{
    public override IReadOnlyList<Stage> Needs => [Stages.Solves];

    // Calibration changes the exported intervals, so validation needs this stage even with --no-analysis.
    public override bool IsPartOf(Plan plan) => plan.Uncertainty is not null && (plan.Analysis is not null || plan.TrainingPeriods > 0);

    public override long MostTasks(Plan plan) => plan.Periods.Count * Math.Min(
        (long)plan.Generators.Count * plan.References.Count * plan.Settings.Epsilons.Count,
        (IsObserved(plan) ? plan.Generators.Count * plan.References.Count : 1) + (plan.Analysis?.Settings.Count ?? 0));

    public override async IAsyncEnumerable<PlannedTask> TasksAsync(
        IStudyArchive study, BlobSet newBlobs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var plan = study.Plan;
        var validation = plan.TrainingPeriods > 0 ? await Validation.ReadAsync(study, cancellation) : new Validation(plan);

        // Every generator and reference has its own calibration, which one epsilon gives for its whole grid.
        var epsilon = validation.Chosen.Epsilon;
        var measured = validation.Analysed.Union(IsObserved(plan) ? Setting.All(plan).Where(setting => setting.Epsilon == epsilon) : []);
        await foreach (var (label, flows) in study.EstimatesAsync(measured, newBlobs, cancellation))
        {
            var task = new UncertaintyTask { Flows = flows, Level = plan.Uncertainty.Level };
            var period = flows.Solve.Period;
            yield return new PlannedTask(
                label,
                TaskSpecs.WithInputs(new TaskSpec { Uncertainty = task }, [.. flows.Solve.Blobs(), flows.Potentials]),
                Footprint.Bytes(flows.Solve) + (2L * sizeof(double) * period.Rows * period.Columns),
                Footprint.Seconds(flows.Solve) + 1e-3);
        }
    }

    private static bool IsObserved(Plan plan) => plan.Periods[0].Inputs.ObservedEnd is not null;
}
