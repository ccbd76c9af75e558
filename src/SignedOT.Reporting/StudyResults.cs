using SignedOT.Protocol;
using SignedOT.Reporting.Stress;
using SignedOT.Reporting.Summaries;
using SignedOT.Reporting.Tables;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting;

/// <summary>
/// What is kept of a study as its results stream past: counts, mean scores, change points, and the statistics of the chosen setting and
/// of the observed flows. Read the solves first, then the changes and findings, then the periods.
/// </summary>
internal sealed class StudyResults(IStudyArchive study)
{
    private readonly List<SettingChanges> _changes = [];

    public Plan Plan { get; } = study.Plan;

    public SolveTally Tally { get; } = new(study.Plan);

    public Validation Validation { get; } = new(study.Plan);

    public LevelScores Levels { get; private set; } = new();

    public IntervalScores Intervals { get; } = new(study.Plan);

    /// <summary>Null without a stress test.</summary>
    public StressHistory? Stress { get; private set; }

    public Setting Chosen { get; private set; }

    public IReadOnlyList<SettingChanges> Changes => _changes;

    public Series Estimate { get; } = new(study.Plan.Periods.Count);

    /// <summary>Null where flows were not observed, or not analysed.</summary>
    public Series? Observed { get; } =
        study.Plan is { Analysis: not null } plan && plan.HasObservedFlows() ? new(plan.Periods.Count) : null;

    /// <summary>What the totals alone show. Null where that was not tested.</summary>
    public PanelFindings? Panel { get; private set; }

    /// <summary>Of each period's observed flows. Null where they were not tested.</summary>
    public TieringResult?[] Tiering { get; } = new TieringResult?[study.Plan.Periods.Count];

    public static async Task<StudyResults> ReadAsync(IStudyArchive study, CancellationToken cancellation)
    {
        var results = new StudyResults(study);
        await results.ReadSolvesAsync(null, cancellation);
        await results.ReadChangesAsync(cancellation);
        await results.ReadFindingsAsync(cancellation);
        await results.ReadPeriodsAsync(null, cancellation);
        await results.ReadStressAsync(null, cancellation);
        return results;
    }

    public async Task ReadSolvesAsync(TableSet? tables, CancellationToken cancellation)
    {
        await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            Tally.Add(outcome);
            Validation.Add(outcome);
            if (tables is not null && outcome.IsSolve())
            {
                await tables.AddAsync(outcome, cancellation);
            }
        }

        Chosen = Validation.Chosen;
        await foreach (var outcome in study.ReadStageAsync(Stages.Learning, cancellation))
        {
            Tally.AddOther(outcome);
        }

        Levels = await LevelScores.ReadAsync(study, Tally.AddOther, cancellation);
        await foreach (var outcome in study.ReadStageAsync(Stages.Uncertainty, cancellation))
        {
            Tally.AddOther(outcome);
            Intervals.Add(outcome);
        }
    }

    public async Task ReadChangesAsync(CancellationToken cancellation)
    {
        await foreach (var outcome in study.ReadStageAsync(Stages.Changes, cancellation))
        {
            Tally.AddOther(outcome);
            if (outcome.Result?.Analysis?.Changes is { } changes)
            {
                _changes.Add(new SettingChanges(outcome.Label, changes));
                SeriesOf(outcome.Label)?.Changes = changes;
            }
        }
    }

    public async Task ReadFindingsAsync(CancellationToken cancellation)
    {
        await foreach (var outcome in study.ReadStageAsync(Stages.Findings, cancellation))
        {
            Tally.AddOther(outcome);
            Panel ??= outcome.Result?.Findings?.Panel;
            Tiering[outcome.Label.Period] ??= outcome.Result?.Findings?.Tiering;
        }
    }

    public async Task ReadPeriodsAsync(TableSet? tables, CancellationToken cancellation)
    {
        await foreach (var outcome in study.ReadStageAsync(Stages.Periods, cancellation))
        {
            Tally.AddOther(outcome);
            SeriesOf(outcome.Label)?.Periods[outcome.Label.Period] = outcome.Result?.Analysis?.Period;
            if (tables is not null)
            {
                await tables.AddAsync(outcome, cancellation);
            }
        }
    }

    public async Task ReadStressAsync(StressTables? tables, CancellationToken cancellation) =>
        Stress = Plan.Stress is null ? null : await StressHistory.ReadAsync(study, this, tables, cancellation);

    private Series? SeriesOf(TaskLabel label) => label.Observed ? Observed : Setting.Of(label) == Chosen ? Estimate : null;
}

/// <summary>The change points of one setting, or of the observed flows.</summary>
internal sealed record SettingChanges(TaskLabel Label, ChangeAnalysis Changes);

/// <summary>The statistics of one setting, or of the observed flows, over time.</summary>
internal sealed class Series(int periods)
{
    /// <summary>Null for a period that was not analysed.</summary>
    public PeriodAnalysis?[] Periods { get; } = new PeriodAnalysis?[periods];

    public ChangeAnalysis? Changes { get; set; }

    public IEnumerable<PeriodAnalysis> Analysed => Periods.OfType<PeriodAnalysis>();

    /// <summary>Each band's share of the power, averaged over the periods. Empty where nothing flows.</summary>
    public double[] MeanShares()
    {
        var shares = Analysed.Select(period => Shares.Of(period.Profile.BandPower)).Where(period => period.All(double.IsFinite)).ToList();
        return shares.Count == 0 ? [] : [.. shares[0].Select((_, band) => shares.Average(period => period[band]))];
    }
}
