using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The stages of a study. Each is planned from the earlier ones, and the same outcomes give the same tasks.</summary>
internal static class Stages
{
    /// <summary>Solves and baselines.</summary>
    public const int Solves = 0;

    /// <summary>A <see cref="PeriodAnalysis"/> for each period of each analysed setting, and of the observed flows.</summary>
    public const int Periods = 1;

    /// <summary>A <see cref="ChangeAnalysis"/> for each analysed setting, and for the observed flows.</summary>
    public const int Changes = 2;

    public const int Count = 3;

    /// <summary>The tasks of every stage together, if every solve converges and validation picks a setting that is not named.</summary>
    public static long MostTasks(Plan plan)
    {
        if (plan.Analysis is null)
        {
            return SolveStage.Count(plan);
        }

        var sweep = (long)plan.Generators.Count * plan.References.Count * plan.Settings.Epsilons.Count;
        var settings = Math.Clamp(plan.Analysis.Settings.Count + (plan.TrainingPeriods > 0 ? 1 : 0), 1, sweep);
        var observed = plan.Periods.Any(period => period.Inputs.ObservedEnd is not null) ? 1 : 0;
        return SolveStage.Count(plan) + ((settings + observed) * (plan.Periods.Count + 1));
    }

    /// <summary>Plans a stage. A task's new inputs are in <paramref name="newBlobs"/> by the time it is returned.</summary>
    public static IAsyncEnumerable<PlannedTask> PlanAsync(
        int stage, IStudyArchive study, BlobSet newBlobs, CancellationToken cancellation) =>
        stage switch
        {
            Solves => SolveStage.Tasks(study.Plan).ToAsyncEnumerable(),
            Periods or Changes when study.Plan.Analysis is null => AsyncEnumerable.Empty<PlannedTask>(),
            Periods => PeriodStage.TasksAsync(study, newBlobs, cancellation),
            Changes => ChangeStage.TasksAsync(study, newBlobs, cancellation),
            _ => throw new ArgumentOutOfRangeException(nameof(stage), stage, $"A study has {Count} stages."),
        };

    /// <summary>A solve's figures at one epsilon, or null unless it converged there.</summary>
    public static SolvePoint? ConvergedPoint(this TaskOutcome outcome, int epsilon) =>
        outcome.Result?.Solve is { Potentials: not null } solve && solve.Points[epsilon] is { Converged: true } point ? point : null;
}
