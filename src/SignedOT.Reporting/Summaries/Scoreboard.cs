using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Summaries;

/// <summary>A setting or a baseline, with its scores in each of the plan's windows.</summary>
internal sealed record Contender(string Name, Setting? Setting, int? Baseline, MeanScores[] Scores);

/// <summary>Sets the settings beside the baselines, and says in words who wins.</summary>
internal sealed class Scoreboard
{
    // Two means within this share of each other draw level.
    private const double Level = 5e-4;

    private readonly Plan _plan;
    private readonly bool _validated;
    private readonly List<Contender> _settings;

    public Scoreboard(StudyResults results)
    {
        var (plan, validation) = (results.Plan, results.Validation);
        (_plan, Windows) = (plan, plan.Windows());
        _validated = validation.Picked is not null;
        _settings =
        [
            .. Setting.All(plan)
                .Select(setting => new Contender(
                    plan.Describe(setting), setting, null, [.. Windows.Select(window => validation.Scores(setting, window))]))
                .OrderBy(setting => setting.Scores[0].Unconverged)
                .ThenBy(setting => Math.Round(setting.Scores[0].Wape ?? double.PositiveInfinity, 9)),
        ];
        Baselines =
        [
            .. plan.Baselines
                .Select((baseline, position) => new Contender(
                    plan.Describe(baseline), null, position, [.. Windows.Select(window => validation.BaselineScores(position, window))]))
                .OrderBy(baseline => Judged(baseline) ?? double.PositiveInfinity),
        ];
        Chosen = _settings.First(setting => setting.Setting == results.Chosen);
    }

    public ScoreWindow[] Windows { get; }

    public Contender Chosen { get; }

    /// <summary>The best first.</summary>
    public IReadOnlyList<Contender> Baselines { get; }

    public bool HasScores => _settings.Concat(Baselines).Any(contender => contender.Scores[^1].Wape is not null);

    /// <summary>The position in <see cref="Windows"/> of the fair test: the periods that played no part in choosing.</summary>
    public int JudgedWindow => Math.Max(0, Array.IndexOf(Windows, ScoreWindow.Later));

    /// <summary>
    /// The best settings by the first window, with the chosen one always among them. A long sweep is cut to each generator and reference
    /// at its best epsilon, and then to <paramref name="most"/>.
    /// </summary>
    public IReadOnlyList<Contender> Settings(int most)
    {
        var shown = _settings.Count <= most
            ? _settings
            : _settings.DistinctBy(setting => (setting.Setting?.Generator, setting.Setting?.Reference)).Take(most);
        return [.. shown.Append(Chosen).Distinct()];
    }

    /// <returns>Null where no setting was left out.</returns>
    public string? Shortening(int most) => Settings(most).Count is var shown && shown < _settings.Count
        ? $"{shown} of {_settings.Count:N0} settings are shown" +
            (_plan.Settings.Epsilons.Count > 1 ? ": the chosen one, and generators and references at their best epsilon." : ".")
        : null;

    public string Role(Contender contender) => contender.Baseline is not null ? "baseline" : contender == Chosen ? "chosen" : "";

    public IEnumerable<string> Verdict()
    {
        if (_plan.TrainingPeriods > 0 && !_validated)
        {
            yield return "Validation chose nothing, because no setting converged and was scored throughout the training periods.";
        }

        if (Judged(Chosen) is not { } wape)
        {
            yield return $"The chosen setting, {Chosen.Name}, has no score.";
            yield break;
        }

        var (first, last) = _plan.PeriodsOf(Windows[JudgedWindow]);
        yield return _validated && Windows.Length > 1
            ? $"Validation chose {Chosen.Name} on {_plan.Span(0, first - 1)}. " +
                $"On {_plan.Span(first, last)}, its WAPE is {Wording.Fixed(wape)}."
            : $"The chosen setting, {Chosen.Name}, has a WAPE of {Wording.Fixed(wape)}.";
        if (Chosen.Scores[JudgedWindow].Unconverged is > 0 and var missing)
        {
            yield return $"That leaves out {Wording.Count(missing, "period")} in which it did not converge.";
        }

        if (Baselines is [var baseline, ..] && Judged(baseline) is { } rival)
        {
            yield return Compare(wape, baseline.Name, rival);
        }

        if (wape >= 1)
        {
            yield return "The estimate is no better than guessing zero for every flow.";
        }

        if (!_validated && _settings[0] != Chosen && Judged(_settings[0]) is { } best && best < wape * (1 - Level))
        {
            yield return $"With hindsight {_settings[0].Name} is best, at {Wording.Fixed(best)}. Set validation.until to choose fairly.";
        }
    }

    private static string Compare(double wape, string baseline, double rival)
    {
        var margin = 1 - (Math.Min(wape, rival) / Math.Max(wape, rival));
        var (less, narrow) = ($"{Wording.Percent(margin)} less error", margin < 0.005);
        return Math.Abs(wape - rival) <= Level * Math.Max(rival, 1e-6) ? $"It draws level with the best baseline, {baseline}."
            : wape < rival ? $"That is {(narrow ? "only " : "")}{less} than the best baseline, {baseline}, at {Wording.Fixed(rival)}."
            : narrow ? $"A baseline wins, narrowly: {baseline} has {less}."
            : $"A baseline wins: {baseline} scores {Wording.Fixed(rival)}, which is {less}.";
    }

    private double? Judged(Contender contender) => contender.Scores[JudgedWindow].Wape;
}
