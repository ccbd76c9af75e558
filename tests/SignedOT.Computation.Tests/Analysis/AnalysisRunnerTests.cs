using MathNet.Numerics.Distributions;
using SignedOT.Computation.Analysis;
using SignedOT.Numerics.Spectral;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;
using SignedOT.Tests;

namespace SignedOT.Computation.Tests.Analysis;

public class AnalysisRunnerTests
{
    private const string Banks = """
        data: {flows: flows.csv, values: levels, entities: banks.csv, cost: cost.csv}
        model: {self_flows: forbid}
        sweep: {generators: [path], references: [size], epsilon: [5, 50]}
        analysis:
          basis: hypercube
          modes: 1000
          settings: {epsilon: 50}
          templates:
            - {kind: blocks, attribute: region}
            - {name: north, kind: core, attribute: region, value: north}
            - {kind: matrix, file: cost.csv}
        """;

    private static readonly (string, string) Entities = ("banks.csv", "entity,capital,region\n"
        + string.Concat(Enumerable.Range(0, 7).Select(bank => $"e{bank:00},{10 + bank},{(bank < 3 ? "north" : "south")}\n")));

    private static readonly (string, string) Cost = ("cost.csv", "from,to,value\n"
        + string.Concat(from i in Enumerable.Range(0, 7) from j in Enumerable.Range(0, 7) select $"e{i:00},e{j:00},{i * j % 5}\n"));

    [Fact]
    public async Task The_parts_sum_to_the_whole()
    {
        var study = await FinishedStudy.RunAsync(Banks, BankLevels(5), Entities, Cost);

        Assert.Equal(8, study.Stage(Stages.Periods).Length);
        Assert.All(study.Periods(observed: false).Concat(study.Periods(observed: true)), period =>
        {
            Assert.Equal(1, period.Modes.Sum(mode => mode.Share), 1e-12);
            Assert.Equal(period.BandEnergy.Sum(), period.Modes.Sum(mode => mode.Energy), 1e-9);
            Assert.Equal(1, period.Entities.Sum(entity => entity.EnergyShare), 1e-12);
            Assert.Equal(1, period.Profile.EntityShares.Sum(), 1e-6);
            Assert.All(period.Profile.ReorderedBandPower.Chunk(13), power =>
                Assert.Equal(period.Profile.BandPower.Sum(), power.Sum(), 1e-9));
            Assert.All(period.Templates.Append(period.CoreFit), fit => Assert.Equal(fit.Absolute.Value, fit.Absolute.Bands.Sum(), 1e-12));
        });
    }

    [Fact]
    public async Task An_estimate_agrees_with_its_solve_with_the_observed_totals_and_with_an_export()
    {
        var study = await FinishedStudy.RunAsync(Banks, BankLevels(5), Entities, Cost);

        foreach (var (period, estimate) in study.Periods(observed: false).Index())
        {
            var solve = study.Stage(Stages.Solves)[period].Result.Solve;
            Assert.Equal(Enumerable.Range(0, 13).Select(band => solve.BandPowerAt(band, 50)), estimate.Profile.BandPower, Close);
            Assert.Equal(solve.Points[1].Gross, estimate.Entities.Sum(entity => entity.GrossOut), Close);
            Assert.Equal(
                study.Periods(observed: true)[period].Entities.Select(e => e.NetIn), estimate.Entities.Select(e => e.NetIn), Close);
            Assert.All(estimate.Entities, entity => Assert.True(entity is { HasPotentialOut: true, HasDebtRank: true }));

            var (task, cancellation) = (study.Plan.SolveTask(period, 0, 0), TestContext.Current.CancellationToken);
            var exported = EntityAnalysis.Of(new TaskInputs(study, 0), study.Plan, period, task, solve.Potentials, 50, cancellation);
            Assert.Equal(estimate.Entities, exported);
        }

        // The last bank enters at the fourth date.
        Assert.Equal([6, 6, 7, 7], study.Periods(observed: true).Select(period => period.Entities.Count));
    }

    [Fact]
    public async Task Observed_DebtRank_uses_the_levels_at_the_end_of_the_period()
    {
        double[][] levels = [[0, 1, 1, 0], [0, 30, 10, 0]];
        var study = await FinishedStudy.RunAsync(
            "data: {flows: flows.csv, values: levels, entities: banks.csv}\nmodel: {self_flows: forbid}",
            FinishedStudy.Flows(2, 2, 2, (period, i, j) => i == j ? null : levels[period][(2 * i) + j]),
            ("banks.csv", "entity,capital\ne00,60\ne01,50\n"));

        // With two banks the totals fix every cell, so the estimate must agree.
        Assert.All([true, false], observed =>
            Assert.Equal([0.25 * 10 / 50, 0.75 * 30 / 60], study.Periods(observed)[0].Entities.Select(entity => entity.DebtRank), Close));
    }

    [Fact]
    public async Task A_longer_panel_reuses_the_earlier_periods_and_a_second_run_gives_the_same_bytes()
    {
        var shorter = await FinishedStudy.RunAsync(Banks, BankLevels(5), Entities, Cost);
        var longer = await FinishedStudy.RunAsync(Banks, BankLevels(6), Entities, Cost);

        Assert.Equal(FirstFourPeriods(shorter), FirstFourPeriods(longer));

        static IEnumerable<(ContentHash, ContentHash)> FirstFourPeriods(FinishedStudy study) =>
            from done in study.Stage(Stages.Periods)
            where done.Task.Label.Period < 4
            select (ContentHash.Of(done.Task.Spec), ContentHash.Of(done.Result));
    }

    [Fact]
    public async Task A_planted_regime_is_found_at_its_place_scale_and_entities()
    {
        // From period 12, lenders 4 to 7 take turns in lending more and less to everyone. Period 3 has no flows at all.
        var random = new Random(1);
        var flows = FinishedStudy.Flows(24, 16, 16, (period, i, _) =>
            period == 3 ? 0 : Normal.Sample(random, 0, 1) + (period >= 12 && i is >= 4 and < 8 ? 3 - (6 * (i % 2)) : 0));

        var study = await FinishedStudy.RunAsync("data: {flows: flows.csv, values: changes}\nanalysis: {level: 0.01}", flows);

        Assert.All([study.Changes(observed: true), study.Changes(observed: false)], changes =>
        {
            var change = Assert.Single(changes.Changes);
            Assert.Equal((0, 12, 23, 0.005), (change.FirstPeriod, change.Period, change.LastPeriod, change.PValue));
            Assert.Equal("rows-4", BandLayout.Name(change.Bands.MaxBy(band => band.After - band.Before)!.Band, 4));
            Assert.Equal(0, change.Bands.Sum(band => band.After - band.Before), 1e-12);
            Assert.True(change.Modes[0].Mode is { RowFrequency: >= 6, ColumnFrequency: 0 });
            Assert.Equal([4, 5, 6, 7], change.Entities.Take(4).Select(entity => entity.Entity).Order());
            Assert.Equal(Enumerable.Range(1, 23).Except([3]), changes.Distances.Select(distance => distance.Period));
            Assert.Equal(10, change.ReorderingsFound);

            // Random orders seldom put the four lenders side by side, so less of their power is at the finest scale.
            Assert.True(changes.Reordering.Bands[4].Share > changes.Reordering.Bands[4].Mean);
            Assert.Equal(changes.Reordering.Bands[0].Share, changes.Reordering.Bands[0].Lowest, 1e-12);
        });
        Assert.True(study.Periods(observed: false)[3] is { HasSpectralEntropy: false, Modes: [], Core: [], CoreFit: null });
        AssertFinite(study);
    }

    [Fact]
    public async Task The_example_finds_its_crisis_and_its_core()
    {
        var study = await FinishedStudy.RunAsync(Path.Combine(Prerequisite.RepositoryRoot, "examples", "crisis", "study.yaml"));

        string[] core = ["B01", "B02", "B03", "B04", "B05", "B06", "B07"];
        Assert.All([false, true], observed =>
        {
            var changes = study.Changes(observed).Changes;
            Assert.Equal(["2008Q2", "2010Q2"], changes.Select(change => study.Plan.Periods[change.Period].Label));
            Assert.All(changes, change => Assert.Equal(core, Labels(change.Entities.Take(7).Select(shift => shift.Entity))));
            Assert.All(study.Periods(observed), period => Assert.Equal(core, Labels(period.Core)));
        });

        IEnumerable<string> Labels(IEnumerable<int> entities) => entities.Select(entity => study.Plan.RowLabels[entity]).Order();
    }

    [Fact]
    public async Task A_two_sided_study_lists_the_rows_and_then_the_columns()
    {
        var study = await FinishedStudy.RunAsync(
            "data: {flows: flows.csv, values: changes, two_sided: true}",
            FinishedStudy.Flows(5, 3, 6, (period, i, j) => j == 4 ? 20 + i : period + i - j));

        var period = study.Periods(observed: true)[0];

        Assert.Equal(Enumerable.Range(0, 9), period.Entities.Select(entity => entity.Entity));
        Assert.Equal((0, 63), (period.Entities[3 + 4].GrossOut, period.Entities[3 + 4].GrossIn));
        Assert.Equal([3 + 4], period.Core);
        AssertFinite(study);
    }

    [Fact]
    public async Task The_outside_has_flows_but_is_neither_in_the_core_nor_ranked()
    {
        var totals = string.Concat(
            from year in Enumerable.Range(1, 3)
            from bank in Enumerable.Range(0, 7)
            select $"{2000 + year},e{bank:00},{(20 + bank) * year},{(bank < 2 ? 3 * year * year : 1)}\n");

        var study = await FinishedStudy.RunAsync(
            "data: {totals: totals.csv, values: levels, balance: outside, entities: banks.csv}\nsweep: {references: [size]}",
            ("totals.csv", "period,entity,out,in\n" + totals),
            Entities);

        Assert.All(study.Periods(observed: false), period =>
        {
            Assert.True(period.Entities[7] is { GrossIn: > 100, HasDebtRank: false });
            Assert.Equal([0, 1], period.Core.Order());
        });
        AssertFinite(study);
    }

    [Fact]
    public async Task Solves_that_did_not_converge_are_not_analysed_but_the_observed_flows_are()
    {
        var capped = Banks.Replace("self_flows: forbid", "self_flows: forbid, max_iterations: 1", StringComparison.Ordinal);

        var study = await FinishedStudy.RunAsync(capped, BankLevels(5), Entities, Cost);

        Assert.Empty(study.Periods(observed: false));
        Assert.Equal(4, study.Periods(observed: true).Length);
        Assert.True(Assert.Single(study.Stage(Stages.Changes)).Task.Label.Observed);
    }

    [Fact]
    public async Task Without_analysis_only_the_solves_are_planned()
    {
        using var folder = new TemporaryFolder();
        folder.Write("flows.csv", BankLevels(3).Text);

        var study = await FinishedStudy.RunAsync(folder.Write("study.yaml", "data: {flows: flows.csv, values: levels}"), analysis: false);

        Assert.Equal([Stages.Solves], Stages.Of(study.Plan));
        Assert.Equal(2, study.Stage(Stages.Solves).Length);
        Assert.Equal(2, Stages.MostTasks(study.Plan));
    }

    private static (string Name, string Text) BankLevels(int dates)
    {
        var random = new Random(2);
        return FinishedStudy.Flows(dates, 7, 7, (date, i, j) =>
            i == j || (date < 3 && Math.Max(i, j) == 6) ? null : 1 + (4 * random.NextDouble()));
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) <= 1e-7 * (1 + Math.Abs(expected));

    private static void AssertFinite(FinishedStudy study) => Assert.All(
        study.Stage(Stages.Periods).Concat(study.Stage(Stages.Changes)),
        done => Assert.DoesNotMatch("NaN|Infinity", done.Result.ToString()));
}
