using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>Every stage that a study can have.</summary>
internal static class Stages
{
    public static Stage Learning { get; } = new LearningStage();

    public static Stage Solves { get; } = new SolveStage();

    public static Stage Periods { get; } = new PeriodStage();

    public static Stage Changes { get; } = new ChangeStage();

    public static Stage Levels { get; } = new LevelsStage();

    public static Stage Uncertainty { get; } = new UncertaintyStage();

    public static Stage Findings { get; } = new FindingsStage();

    public static Stage Stress { get; } = new StressStage();

    /// <summary>In the order in which they run.</summary>
    public static IReadOnlyList<Stage> All { get; } = [Learning, Solves, Periods, Changes, Levels, Uncertainty, Findings, Stress];

    /// <summary>Those that a study runs, in order.</summary>
    public static List<Stage> Of(Plan plan) => [.. All.Where(stage => stage.IsPartOf(plan))];

    /// <summary>Null for a stage of a later release.</summary>
    public static Stage? Numbered(int number) => All.FirstOrDefault(stage => stage.Number == number);

    public static long MostTasks(Plan plan) => Of(plan).Sum(stage => stage.MostTasks(plan));

    /// <summary>A stage's tasks. Their new inputs are in <paramref name="newBlobs"/> by the time each is returned.</summary>
    /// <exception cref="InvalidOperationException">It needs a pattern whose learning failed.</exception>
    public static async IAsyncEnumerable<PlannedTask> PlanAsync(
        Stage stage, IStudyArchive study, BlobSet newBlobs, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (stage.DependsOn(Learning))
        {
            var learned = await LearnedStudy.OfAsync(study, cancellation);
            if (learned.Plan.References.FirstOrDefault(each => each.AwaitsLearning()) is { } reference)
            {
                throw new InvalidOperationException($"the reference {Phrase.Quote(reference.Name)} could not be learned.");
            }

            newBlobs.Add(learned.Patterns);
            study = learned;
        }

        await foreach (var task in stage.TasksAsync(study, newBlobs, cancellation))
        {
            yield return task;
        }
    }

    /// <summary>Empty for a stage that the study does not have, or has not reached.</summary>
    public static IAsyncEnumerable<TaskOutcome> ReadStageAsync(this IStudyArchive study, Stage stage, CancellationToken cancellation) =>
        stage.IsPartOf(study.Plan) ? study.ReadStageAsync(stage.Number, cancellation) : AsyncEnumerable.Empty<TaskOutcome>();

    /// <summary>A solve's figures at one epsilon, or null unless it converged there.</summary>
    public static SolvePoint? ConvergedPoint(this TaskOutcome outcome, int epsilon) =>
        outcome.Result?.Solve is { Potentials: not null } solve && solve.Points[epsilon] is { Converged: true } point ? point : null;
}
