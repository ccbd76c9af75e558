using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>The mean scores of each reference's levels, and of maximum entropy's from its start. A date counts with its period.</summary>
internal sealed class LevelScores
{
    private readonly Dictionary<(int Reference, bool Baseline, ScoreWindow), MeanScores> _means = [];
    private readonly Dictionary<(int Reference, ScoreWindow), (MeanScores Estimate, MeanScores Baseline)> _shared = [];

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
                if (outcome.Result?.Levels is { Estimate: { } own, Baseline: { } rival })
                {
                    var (estimate, baseline) = scores._shared.GetValueOrDefault((outcome.Label.Reference, window));
                    scores._shared[(outcome.Label.Reference, window)] = (estimate.With(own, true), baseline.With(rival, true));
                }
            }
        }

        return scores;
    }

    public MeanScores Estimate(int reference, ScoreWindow window) => _means.GetValueOrDefault((reference, false, window));

    public MeanScores Baseline(int reference, ScoreWindow window) => _means.GetValueOrDefault((reference, true, window));

    /// <summary>The two mean WAPEs over the dates at which both have levels.</summary>
    public (double Estimate, double Baseline)? SideBySide(int reference, ScoreWindow window) =>
        _shared.GetValueOrDefault((reference, window)) is ({ Wape: { } own }, { Wape: { } rival }) ? (own, rival) : null;

    private void Count((int, bool, ScoreWindow) key, Scores? scores) =>
        _means[key] = _means.GetValueOrDefault(key).With(scores, converged: scores is not null);
}
