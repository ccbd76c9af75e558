using SignedOT.Numerics.Uncertainty;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting;

/// <summary>What the error bars expect and how often they held, with the calibration that the training periods give.</summary>
internal sealed class IntervalScores(Plan plan)
{
    private readonly OrderedDictionary<(Setting Setting, ScoreWindow Window), Sums> _sums = [];
    private readonly bool _hasCost = plan.HasCost();

    /// <summary>Large, middling, small and least.</summary>
    public static IReadOnlyList<string> Classes => SizeClasses.Names;

    public void Add(TaskOutcome outcome)
    {
        if (outcome.Result?.Uncertainty is not { } result || Setting.Of(outcome.Label) is not { } setting)
        {
            return;
        }

        var own = outcome.Label.Period < plan.TrainingPeriods ? ScoreWindow.Training : ScoreWindow.Later;
        foreach (var window in new[] { own, ScoreWindow.All })
        {
            _sums.TryAdd((setting, window), new Sums());
            var sums = _sums[(setting, window)];
            sums.Expected.AddRange(result.HasExpectedWape ? [result.ExpectedWape] : []);
            foreach (var (misses, counts) in sums.Classes.Zip(result.Classes))
            {
                misses.Add(counts.Counts);
            }
        }
    }

    /// <summary>The mean over the periods of the WAPE that the model expects, before any calibration.</summary>
    public double? ExpectedWape(Setting setting, ScoreWindow window) =>
        Measured(setting, window)?.Expected is [_, ..] expected ? expected.Average() : null;

    /// <summary>For each of <see cref="Classes"/>, the share of the observed flows within their exported intervals.</summary>
    public double?[] Coverage(Setting setting, ScoreWindow window)
    {
        var measured = Measured(setting, window);
        var calibration = measured is null ? null : Calibration(setting);
        return [.. Classes.Select((_, kind) => measured?.Classes[kind].Coverage(calibration?[kind] ?? Misses.AsItIs))];
    }

    /// <summary>For each class, what multiplies the widths. Null without validation.</summary>
    public double[]? Factors(Setting setting) => Calibration(setting)?.Select(Misses.Factor).ToArray();

    private int[]? Calibration(Setting setting) => (Measured(setting, ScoreWindow.Training) ?? Sibling(setting, ScoreWindow.Training))
        ?.Classes.Select(misses => misses.Calibrated(plan.Uncertainty.Level)).ToArray();

    // With no cost, every epsilon gives the same coupling.
    private Sums? Measured(Setting setting, ScoreWindow window) =>
        _sums.GetValueOrDefault((setting, window)) ?? (_hasCost ? null : Sibling(setting, window));

    private Sums? Sibling(Setting setting, ScoreWindow window) =>
        _sums.FirstOrDefault(each => each.Key == (setting with { Epsilon = each.Key.Setting.Epsilon }, window)).Value;

    private sealed class Sums
    {
        public List<double> Expected { get; } = [];

        public Misses[] Classes { get; } = [.. SizeClasses.Names.Select(_ => new Misses())];
    }
}
