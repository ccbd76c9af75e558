using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>At each date, each reference's levels followed by its draws, and then the observed network.</summary>
internal sealed class StressStage() : Stage(7, "Stress testing", "stress test")
{
    // A learned reference is complete only then.
    public override IReadOnlyList<Stage> Needs => [Stages.Solves];

    public override bool IsPartOf(Plan plan) => plan.Stress is not null;

    public override long MostTasks(Plan plan) => plan.Stress.Dates.Sum(date =>
        (plan.Stress.References.Count * (1L + Parts(plan))) + (plan.Date(date.Date).Period.ObservedEnd is null ? 0 : 1));

    public override IAsyncEnumerable<PlannedTask> TasksAsync(IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        Tasks(study.Plan).ToAsyncEnumerable();

    public static IEnumerable<PlannedTask> Tasks(Plan plan)
    {
        var (stress, each) = (plan.Stress, DrawsPerTask(plan));
        foreach (var date in stress.Dates)
        {
            foreach (var reference in stress.References)
            {
                var label = new TaskLabel { Date = date.Date, Reference = reference };
                yield return Planned(label, plan.StressTask(date, reference), date);
                for (var part = 0; part < Parts(plan); part++)
                {
                    var draws = plan.DrawsTask(date, reference, part * each, Math.Min(each, stress.Draws - (part * each)));
                    yield return Planned(new TaskLabel(label) { Part = part }, draws, date);
                }
            }

            if (plan.StressTask(date, null) is { Date.Period.ObservedEnd: not null } observed)
            {
                yield return Planned(new TaskLabel { Date = date.Date, Observed = true }, observed, date);
            }
        }
    }

    // Enough to share the cost of fitting the reference, and few enough to spread over a cluster and to keep a result small.
    private static int DrawsPerTask(Plan plan) =>
        (int)Math.Clamp(Wire.ChunkBytes / plan.Stress.SummaryBytes(plan.RowLabels.Count), 1, plan.RowLabels.Count > 500 ? 5 : 25);

    private static int Parts(Plan plan) => (plan.Stress.Draws + DrawsPerTask(plan) - 1) / DrawsPerTask(plan);

    private static PlannedTask Planned(TaskLabel label, StressTask task, StressDate date)
    {
        var spec = TaskSpecs.WithInputs(
            new TaskSpec { Stress = task }, [.. task.Date.Period.Blobs(), .. task.Reference?.Blobs() ?? [], .. task.Books.Blobs()]);
        return new PlannedTask(label, spec, Bytes(task, date), Seconds(task, date));
    }

    private static long Bytes(StressTask task, StressDate date)
    {
        // The levels and the fit that makes them, with its patterns; the claims, as they are multiplied; and an elimination.
        var (count, debtors) = ((long)task.Books.Columns, (long)date.Debtors);
        var matrices = task.Reference is null ? 1
            : 2 + (task.Reference.Matrix is null ? 0 : 1) + (task.Reference.LaterMatrix is null ? 0 : 2);
        return (16 << 20) + (sizeof(double) * ((matrices * count * count) + (count * debtors) + (debtors * debtors)))
            + (160L * (task.Draws?.Links ?? 0));
    }

    private static double Seconds(StressTask task, StressDate date)
    {
        var (count, debtors) = ((double)task.Books.Columns, (double)date.Debtors);
        var links = task.Draws?.Links ?? (count * debtors);

        // A product for each sweep among the debtors, and one with all the links at the end.
        var products = task.Models.Sum(model => 1 + ((model.Kind == StressModelKind.LinearDebtrank ? 20 : 5) * debtors / count));
        var scenarios = task.Shocks.Sum(shock => shock.HasRow ? 12 : debtors);
        var network = (1e-10 * products * scenarios * (links + (20 * count))) + (1e-8 * count * count);
        return 1e-4 + (2e-8 * count * count) + (task.Draws is { } draws ? draws.Count * (network + (2e-6 * links)) : network);
    }
}
