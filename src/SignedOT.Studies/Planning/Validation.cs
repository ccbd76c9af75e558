using SignedOT.Protocol;

namespace SignedOT.Studies.Planning;

/// <summary>Mean scores by setting, baseline and window, and the settings that are analysed.</summary>
/// <remarks>
/// A solve that did not converge is left out of the means. A baseline that did not is scored as it stands, because that is the
/// matrix which its users would get.
/// </remarks>
internal sealed class Validation(Plan plan)
{
    /// <summary>Means closer than this differ by the solver's rounding, which must not decide between settings.</summary>
    private const double Tie = 1e-9;

    private readonly Dictionary<(Setting, ScoreWindow), MeanScores> _settings = [];
    private readonly Dictionary<(int, ScoreWindow), MeanScores> _baselines = [];
    private readonly HashSet<int> _solvedTrainingPeriods = [];

    /// <summary>
    /// The setting with the lowest mean WAPE on the training periods, the earliest among equals. It must have converged in every
    /// training period in which any setting did. Null without validation, or where no setting qualifies.
    /// </summary>
    public Setting? Picked
    {
        get
        {
            (Setting? Setting, double Wape) best = (null, double.PositiveInfinity);
            foreach (var setting in plan.TrainingPeriods > 0 ? Setting.All(plan) : [])
            {
                if (Scores(setting, ScoreWindow.Training) is { Wape: { } wape } scores
                    && scores.Periods == _solvedTrainingPeriods.Count
                    && wape < best.Wape * (1 - Tie))
                {
                    best = (setting, wape);
                }
            }

            return best.Setting;
        }
    }

    /// <summary>The setting that findings are about: validation's, else the first that the study names, else the first.</summary>
    public Setting Chosen => Analysed[0];

    /// <summary>The chosen setting, then the others that the study names.</summary>
    public IReadOnlyList<Setting> Analysed
    {
        get
        {
            var named = plan.Analysis?.Settings.Select(name => new Setting(name.Generator, name.Reference, name.Epsilon)) ?? [];
            return [.. (Picked is { } picked ? named.Prepend(picked) : named).Distinct().DefaultIfEmpty()];
        }
    }

    /// <summary>The most settings that can be analysed, and one more for the observed flows if there are any.</summary>
    public static long MostSeries(Plan plan)
    {
        var sweep = (long)plan.Generators.Count * plan.References.Count * plan.Settings.Epsilons.Count;
        var settings = Math.Clamp((plan.Analysis?.Settings.Count ?? 0) + (plan.TrainingPeriods > 0 ? 1 : 0), 1, sweep);
        return settings + (plan.Periods.Any(period => period.Inputs.ObservedEnd is not null) ? 1 : 0);
    }

    public static async Task<Validation> ReadAsync(IStudyArchive study, CancellationToken cancellation)
    {
        var validation = new Validation(study.Plan);
        await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            validation.Add(outcome);
        }

        return validation;
    }

    public MeanScores Scores(Setting setting, ScoreWindow window) => _settings.GetValueOrDefault((setting, window));

    /// <summary>The scores of the baseline at this position in <see cref="Plan.Baselines"/>.</summary>
    public MeanScores BaselineScores(int baseline, ScoreWindow window) => _baselines.GetValueOrDefault((baseline, window));

    /// <summary>Counts one solve or baseline, for a caller that is reading them anyway.</summary>
    public void Add(TaskOutcome outcome)
    {
        var label = outcome.Label;
        if (plan.Periods[label.Period].Inputs.ObservedEnd is null)
        {
            return;
        }

        var window = label.Period < plan.TrainingPeriods ? ScoreWindow.Training : ScoreWindow.Later;
        if (label.HasBaseline)
        {
            var fit = outcome.Result?.Baseline;
            Count(_baselines, label.Baseline, window, fit?.Scores, fit is { Converged: true });
            return;
        }

        for (var epsilon = 0; epsilon < plan.Settings.Epsilons.Count; epsilon++)
        {
            var point = outcome.ConvergedPoint(epsilon);
            Count(_settings, new Setting(label.Generator, label.Reference, epsilon), window, point?.Scores, point is not null);
            if (point?.Scores is not null && window == ScoreWindow.Training)
            {
                _solvedTrainingPeriods.Add(label.Period);
            }
        }
    }

    private static void Count<T>(Dictionary<(T, ScoreWindow), MeanScores> means, T key, ScoreWindow window, Scores? scores, bool converged)
    {
        means[(key, window)] = means.GetValueOrDefault((key, window)).With(scores, converged);
        means[(key, ScoreWindow.All)] = means.GetValueOrDefault((key, ScoreWindow.All)).With(scores, converged);
    }
}
