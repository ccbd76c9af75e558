using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Html;

/// <summary>What the report draws from the first stage, which it reads again now that the chosen setting is known.</summary>
internal sealed class SolveHistory
{
    private readonly Plan _plan;
    private readonly Setting _chosen;
    private readonly Dictionary<Setting, (int Periods, double Gross, double Energy)> _sums = [];
    private readonly Dictionary<(int Generator, int Reference), double[]> _shareSums = [];

    private SolveHistory(Plan plan, Setting chosen)
    {
        (_plan, _chosen) = (plan, chosen);
        Chosen = new TaskOutcome?[plan.Periods.Count];
        BaselineWapes = [.. plan.Baselines.Select(_ => Enumerable.Repeat(double.NaN, plan.Periods.Count).ToArray())];
    }

    /// <summary>The chosen setting's solve in each period. Null where it did not converge.</summary>
    public TaskOutcome?[] Chosen { get; }

    /// <summary>By baseline, then period.</summary>
    public double[][] BaselineWapes { get; }

    public IEnumerable<SolvePoint?> Points => Chosen.Select(solve => solve?.ConvergedPoint(_chosen.Epsilon));

    public IEnumerable<double> Gross => Points.Select(point => point?.Gross ?? double.NaN);

    public static async Task<SolveHistory> ReadAsync(IStudyArchive study, Setting chosen, CancellationToken cancellation)
    {
        var history = new SolveHistory(study.Plan, chosen);
        await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            if (outcome.IsSolve())
            {
                history.Add(outcome);
            }
            else if (outcome.Result?.Baseline?.Scores is { HasWape: true } scores)
            {
                history.BaselineWapes[outcome.Label.Baseline][outcome.Label.Period] = scores.Wape;
            }
        }

        return history;
    }

    /// <summary>Over the periods in which the setting converged, and NaN where there are none.</summary>
    public (double Gross, double Energy) Means(Setting setting)
    {
        var (periods, gross, energy) = _sums.GetValueOrDefault(setting);
        return (gross / periods, energy / periods);
    }

    /// <summary>Each band's share of the power at the chosen epsilon, averaged over the periods. Empty where nothing converged.</summary>
    public double[] MeanShares(int generator, int reference) => Shares.Of(_shareSums.GetValueOrDefault((generator, reference)) ?? []);

    public double[] PowerShares(TaskOutcome solve) => BandShares(solve.Result!.Solve.BandPowerAt);

    public double[] EnergyShares(TaskOutcome solve) => BandShares(solve.Result!.Solve.BandEnergyAt);

    private double[] BandShares(Func<int, double, double> valueAt) =>
        Shares.Of(Enumerable.Range(0, _plan.BandCount()).Select(band => valueAt(band, _plan.Settings.Epsilons[_chosen.Epsilon])));

    private void Add(TaskOutcome solve)
    {
        var (generator, reference) = (solve.Label.Generator, solve.Label.Reference);
        for (var epsilon = 0; epsilon < _plan.Settings.Epsilons.Count; epsilon++)
        {
            if (solve.ConvergedPoint(epsilon) is { } point)
            {
                var setting = new Setting(generator, reference, epsilon);
                var (periods, gross, energy) = _sums.GetValueOrDefault(setting);
                _sums[setting] = (periods + 1, gross + point.Gross, energy + point.Energy);
            }
        }

        if (solve.ConvergedPoint(_chosen.Epsilon) is null)
        {
            return;
        }

        if ((generator, reference) == (_chosen.Generator, _chosen.Reference))
        {
            Chosen[solve.Label.Period] = solve;
        }

        if (PowerShares(solve) is var shares && shares.All(double.IsFinite))
        {
            _shareSums[(generator, reference)] =
                _shareSums.TryGetValue((generator, reference), out var sums) ? [.. sums.Zip(shares, (sum, share) => sum + share)] : shares;
        }
    }
}
