using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The mean scores of each reference's levels, and of maximum entropy's from its start. A date counts with its period.</summary>
internal sealed class LevelScores
{
    private readonly Dictionary<(int Reference, bool Baseline, ScoreWindow), MeanScores> _means = [];

    public static async Task<LevelScores> ReadAsync(IStudyArchive study, Action<TaskOutcome> seen, CancellationToken cancellation)
    {
        var (plan, scores) = (study.Plan, new LevelScores());
        await foreach (var outcome in study.ReadStageAsync(Stages.Levels, cancellation))
        {
            seen(outcome);
            var training = plan.TrainingPeriods > 0 && plan.PeriodEndingAt(outcome.Label.Date) < plan.TrainingPeriods;
            foreach (var window in (ScoreWindow[])[training ? ScoreWindow.Training : ScoreWindow.Later, ScoreWindow.All])
            {
                scores.Count((outcome.Label.Reference, false, window), outcome.Result?.Levels.Estimate);
                scores.Count((outcome.Label.Reference, true, window), outcome.Result?.Levels.Baseline);
            }
        }

        return scores;
    }

    public MeanScores Estimate(int reference, ScoreWindow window) => _means.GetValueOrDefault((reference, false, window));

    public MeanScores Baseline(int reference, ScoreWindow window) => _means.GetValueOrDefault((reference, true, window));

    private void Count((int, bool, ScoreWindow) key, Scores? scores) =>
        _means[key] = _means.GetValueOrDefault(key).With(scores, converged: scores is not null);
}
