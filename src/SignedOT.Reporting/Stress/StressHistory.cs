using SignedOT.Protocol;

namespace SignedOT.Reporting.Stress;

/// <summary>A figure on the estimate with its band, and on the other networks. NaN where there is none.</summary>
internal sealed class StressFigure(StressCase estimate, StressTest test, Func<StressDamage, double> figure)
{
    public double Estimate { get; } = figure(estimate[test]);

    public Band Band { get; } = estimate.Band(test, figure);

    public double MaxEntropy { get; private set; } = double.NaN;

    public double Observed { get; private set; } = double.NaN;

    public void Add(StressSource source, StressDamage damage) =>
        (MaxEntropy, Observed) = source == StressSource.Observed ? (MaxEntropy, figure(damage)) : (figure(damage), Observed);
}

internal sealed record RankedEntity(int Entity, StressFigure Figure);

/// <summary>What the report shows of one test at one date.</summary>
internal sealed class StressFrame
{
    private const int Ranked = 10;

    public StressFrame(StressCase estimate, StressTest test)
    {
        var (damage, members) = (estimate[test], estimate.Members.Count());
        (Date, Spread, Defaults) = (estimate.Date.Date, damage.Worst, damage.Defaults[damage.Worst.Failed]);
        Worst = new(estimate, test, each => each.Loss.Max());
        Typical = new(estimate, test, each => test.FailsEach ? each.Loss.Sum() / members : Math.Max(0, each.Loss[0] - each.Direct));
        Dangerous = test.FailsEach ? Rank((each, entity) => each.Loss[entity]) : [];
        Exposed = Rank((each, entity) => each.Vulnerability[entity]);
        IsUnstable = test.FailsEach && Worst.Estimate > 0.5
            && damage.Loss.Count(loss => loss > 0.75 * Worst.Estimate) >= 0.9 * estimate.Date.Debtors;

        List<RankedEntity> Rank(Func<StressDamage, int, double> value) =>
        [
            .. estimate.Members.Where(entity => value(damage, entity) > 0)
                .OrderByDescending(entity => value(damage, entity)).ThenByDescending(entity => estimate.Capital[entity]).Take(Ranked)
                .Select(entity => new RankedEntity(entity, new(estimate, test, each => value(each, entity)))),
        ];
    }

    public int Date { get; }

    /// <summary>The loss from the shock, or from the worst single failure.</summary>
    public StressFigure Worst { get; }

    /// <summary>The mean loss over the failures, or the part of a shock's loss that is contagion.</summary>
    public StressFigure Typical { get; }

    /// <summary>In the worst scenario.</summary>
    public int Defaults { get; }

    /// <summary>Nearly any debtor would bring most of the system down, so their order says little.</summary>
    public bool IsUnstable { get; }

    public IReadOnlyList<RankedEntity> Dangerous { get; }

    public IReadOnlyList<RankedEntity> Exposed { get; }

    public StressSpread Spread { get; }

    /// <summary>Null where the network was not observed.</summary>
    public StressSpread? ObservedSpread { get; private set; }

    public void Add(StressSource source, StressDamage damage)
    {
        foreach (var figure in Dangerous.Concat(Exposed).Select(ranked => ranked.Figure).Append(Worst).Append(Typical))
        {
            figure.Add(source, damage);
        }

        ObservedSpread = source == StressSource.Observed ? damage.Worst : ObservedSpread;
    }
}

/// <summary>What is kept of a stress test as its results stream past: one reference's frames, and the dates that went wrong.</summary>
internal sealed class StressHistory
{
    /// <summary>The tables have them all.</summary>
    public const int MostTests = 24;

    private readonly Plan _plan;
    private readonly List<StressCase> _unmet = [];
    private readonly List<int> _unbanded = [];

    /// <summary>It follows the chosen reference, or else the first that is tested.</summary>
    private StressHistory(Plan plan, int chosen)
    {
        (_plan, Reference) = (plan, plan.Stress.References.Contains(chosen) ? chosen : plan.Stress.References[0]);
        Tests =
        [
            .. StressTest.All(plan.Stress).OrderBy(test => test.Position % plan.Stress.Shocks.Count).Take(MostTests)
                .Select(test => (test, new List<StressFrame>())),
        ];
    }

    public int Reference { get; }

    /// <summary>By shock, and then by model. Each has a frame for every date with an estimate.</summary>
    public IReadOnlyList<(StressTest Test, List<StressFrame> Frames)> Tests { get; }

    public bool IsEmpty => Tests[0].Frames.Count == 0;

    public IEnumerable<string> Warnings =>
    [
        .. _unmet.GroupBy(each => _plan.References[each.Reference!.Value].Name, each => _plan.DateLabel(each.Date.Date)).Select(dates =>
            $"The stress test leaves out the reference '{dates.Key}' at {Wording.List(dates.Distinct())}: no exposures on its open "
            + "cells have those totals. Check whether one entity lends more than the others borrow, or a known cell exceeds its total."),
        .. _unbanded.Count == 0 ? [] : new[]
        {
            $"The stress test has no bands at {Wording.List(_unbanded.Distinct().Select(_plan.DateLabel))}, where some draws are missing.",
        },
    ];

    /// <summary>For the closing summary.</summary>
    public IEnumerable<string> Lines => Warnings.Select(warning => "Warning: " + warning)
        .Concat(IsEmpty ? [] : [$"Stress test: {new StressVerdict(_plan, this).Answer}"]);

    /// <summary>The solves must have been read. Failed tasks are added to their tally.</summary>
    public static async Task<StressHistory> ReadAsync(
        IStudyArchive study, StudyResults results, StressTables? tables, CancellationToken cancellation)
    {
        var history = new StressHistory(study.Plan, results.Chosen.Reference);
        await foreach (var result in StressCase.ReadAsync(study, results.Tally.AddOther, cancellation))
        {
            history.Add(result);
            await (tables?.AddAsync(result, cancellation) ?? Task.CompletedTask);
        }

        return history;
    }

    private void Add(StressCase result)
    {
        if (!result.IsMet)
        {
            _unmet.Add(result);
            return;
        }

        if (result is { Source: StressSource.Estimate, Draws.Count: 0 } && _plan.Stress.Draws > 0)
        {
            _unbanded.Add(result.Date.Date);
        }

        foreach (var (test, frames) in (result.Reference ?? Reference) == Reference && result.Members.Any() ? Tests : [])
        {
            if (result.Source == StressSource.Estimate)
            {
                frames.Add(new StressFrame(result, test));
            }
            else if (frames is [.., var frame] && frame.Date == result.Date.Date)
            {
                frame.Add(result.Source, result[test]);
            }
        }
    }
}
