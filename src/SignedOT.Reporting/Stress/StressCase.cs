using System.Runtime.CompilerServices;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Stress;

internal enum StressSource
{
    Estimate,
    MaxEntropy,
    Observed,
}

/// <summary>One model under one shock. The position is that of its damage among a network's.</summary>
internal sealed record StressTest(int Position, NamedStressModel Model, NamedStressShock Shock)
{
    public bool FailsEach => !Shock.Spec.HasRow;

    public static List<StressTest> All(StressPlan stress) =>
    [
        .. stress.Models.SelectMany(_ => stress.Shocks, (model, shock) => (model, shock))
            .Select((test, position) => new StressTest(position, test.model, test.shock)),
    ];
}

/// <summary>The results on one network at one date.</summary>
/// <param name="Date">The date.</param>
/// <param name="Reference">Null for the observed network.</param>
/// <param name="Source">Which network.</param>
/// <param name="Capital">Zero for the entities that take no part.</param>
/// <param name="Network">Has no damages where no exposures meet the totals.</param>
internal sealed record StressCase(StressDate Date, int? Reference, StressSource Source, double[] Capital, StressedNetwork Network)
{
    /// <summary>Only the estimate has any, and only once all of them are done.</summary>
    public IReadOnlyList<StressedNetwork> Draws { get; private init; } = [];

    /// <summary>The share of the draws that a band holds.</summary>
    public double Level { get; private init; }

    public bool IsMet => Network.Damages.Count > 0;

    public IEnumerable<int> Members => Enumerable.Range(0, Capital.Length).Where(entity => Capital[entity] > 0);

    /// <summary>Streams a study's cases by date: each reference's estimate and maximum entropy, and then the observed network.</summary>
    /// <param name="study">Has a stress test.</param>
    /// <param name="count">Sees every task, with a result or not.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static async IAsyncEnumerable<StressCase> ReadAsync(
        IStudyArchive study, Action<TaskOutcome> count, [EnumeratorCancellation] CancellationToken cancellation)
    {
        // A reference's draws follow the task on its levels.
        var group = new List<TaskOutcome>();
        await foreach (var outcome in study.ReadStageAsync(Stages.Stress, cancellation).Append<TaskOutcome?>(null))
        {
            if (outcome?.Label.HasPart != true)
            {
                foreach (var each in Cases(study, group))
                {
                    yield return each;
                }

                group.Clear();
            }

            if (outcome is not null)
            {
                count(outcome);
                group.Add(outcome);
            }
        }
    }

    public StressDamage this[StressTest test] => Network.Damages[test.Position];

    /// <summary>Of one figure over the draws.</summary>
    public Band Band(StressTest test, Func<StressDamage, double> figure)
    {
        var values = new double[Draws.Count];
        for (var draw = 0; draw < values.Length; draw++)
        {
            values[draw] = figure(Draws[draw].Damages[test.Position]);
        }

        return Stress.Band.Of(values, Level);
    }

    private static IEnumerable<StressCase> Cases(IStudyArchive study, List<TaskOutcome> group)
    {
        if (group is not [{ Label: var label, Result.Stress.Networks: [var first, ..] networks }, .. var parts])
        {
            return [];
        }

        var date = study.Plan.Stress.Dates.First(date => date.Date == label.Date);
        var books = new double[date.Books.Rows * date.Books.Columns];
        study.ReadMatrix(date.Books, books);
        var capital = books.AsSpan(StressTasks.CapitalRow * date.Books.Columns, date.Books.Columns).ToArray();
        if (label.Observed)
        {
            return [new(date, null, StressSource.Observed, capital, first)];
        }

        var draws = parts.SelectMany(part => part.Result?.Stress.Networks ?? []).Where(draw => draw.Damages.Count > 0).ToList();
        return
        [
            new(date, label.Reference, StressSource.Estimate, capital, first)
            {
                Draws = draws.Count == study.Plan.Stress.Draws ? draws : [],
                Level = study.Plan.Stress.Level,
            },
            new(date, label.Reference, StressSource.MaxEntropy, capital, networks[^1]),
        ];
    }
}
