using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tests;

/// <summary>The learned reference, from the study file to its tables.</summary>
public class LearnedTests
{
    private const string Data = "data: {flows: flows.csv, values: levels}\nmodel: {self_flows: forbid}\n";

    [Fact]
    public async Task It_beats_maximum_entropy_from_its_start_and_names_the_pairs_that_deal()
    {
        using var study = await RunAsync("[size, learned]", RingMarket.Flows(40));

        await study.ExportAsync();

        var scores = study.Table("scores").ToDictionary(row => $"{row["method"]} {row["reference"]}");
        Assert.Equal(["signed-ot size", "signed-ot learned", "max-entropy size"], scores.Keys);
        Assert.InRange(scores["signed-ot learned"].Number("wape") / scores["max-entropy size"].Number("wape"), 0, 0.7);
        Assert.InRange(scores["signed-ot learned"].Number("levels_wape") / scores["max-entropy size"].Number("levels_wape"), 0, 0.7);
        Assert.Equal(scores["max-entropy size"]["levels_wape"], scores["signed-ot size"]["levels_wape"]);
        var pairs = study.Table("patterns");
        Assert.Equal(1, pairs.Sum(pair => pair.Number("share")), 9);
        Assert.All(
            pairs.OrderByDescending(pair => pair.Number("ratio")).Take(10),
            pair => Assert.True(RingMarket.Deals(pair["from"], pair["to"])));
    }

    [Fact]
    public async Task The_baseline_beside_it_has_learned_nothing()
    {
        using var learned = await RunAsync("[learned]", RingMarket.Flows(6));
        using var plain = await RunAsync("[size]", RingMarket.Flows(6));

        await Task.WhenAll(learned.ExportAsync(), plain.ExportAsync());

        Assert.Equal(Baseline(plain), Baseline(learned));

        static (string, string) Baseline(SolvedStudy study) =>
            study.Table("scores").Where(row => row["method"] == "max-entropy").Select(row => (row["wape"], row["levels_wape"])).Single();
    }

    [Fact]
    public async Task Two_panels_with_the_same_totals_and_different_flows_give_the_same_estimates_and_error_bars()
    {
        const string Study = Data + "sweep: {generators: local, references: learned}\nuncertainty: {level: 0.8}";
        using var first = await SolvedStudy.RunAsync(Study, true, ("flows.csv", RingMarket.Flows(6)));
        using var second = await SolvedStudy.RunAsync(Study, true, ("flows.csv", RingMarket.Flows(6, circling: 7)));

        await first.ExportAsync(first.Options with { Couplings = true, Levels = true });
        await second.ExportAsync(second.Options with { Couplings = true, Levels = true });

        Assert.NotEqual(first.Table("scores")[0]["wape"], second.Table("scores")[0]["wape"]);
        Assert.All(["couplings.csv", "levels.csv"], file => Assert.Equal(File.ReadAllText(first[file]), File.ReadAllText(second[file])));
    }

    [Theory]
    [InlineData("{kind: learned, until: 2005}", 6)]
    [InlineData("learned", 0)]
    public async Task A_new_period_leaves_the_others_alone_only_with_until(string reference, int kept)
    {
        using var before = await RunAsync($"[{reference}]", RingMarket.Flows(6));
        using var after = await RunAsync($"[{reference}]", RingMarket.Flows(7));

        var (old, now) = (await SolvesAsync(before), await SolvesAsync(after));

        Assert.Equal((7, kept), (now.Count, now.Intersect(old).Count()));

        static ValueTask<List<TaskSpec>> SolvesAsync(SolvedStudy study) =>
            Stages.PlanAsync(Stages.Solves, study, new BlobSet(), TestContext.Current.CancellationToken)
                .Select(task => task.Spec).Where(task => task.Solve is not null).ToListAsync(TestContext.Current.CancellationToken);
    }

    [Fact]
    public async Task With_too_few_periods_it_stays_at_its_start_and_says_so()
    {
        using var study = await RunAsync("[size, learned]", RingMarket.Flows(3));

        await study.ExportAsync();

        Assert.Contains(
            "The reference 'learned' stays at its start: it has 3 periods to learn from, and needs 4.",
            study.Plan.NoticesOf(NoticeKind.Warning));
        Assert.Single(study.Table("scores").Where(row => row["method"] == "signed-ot").Select(row => row["wape"]).Distinct());
    }

    [Fact]
    public async Task A_chain_that_failed_stops_the_solves_and_leaves_no_levels()
    {
        using var study = await RunAsync("[learned]", RingMarket.Flows(4), analysis: false);
        study.Outcomes[Stages.Learning][1] = study.Outcomes[Stages.Learning][1] with { Result = null, Failure = "lost" };
        study.Solves.Clear();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(async () =>
            await Stages.PlanAsync(Stages.Solves, study, new BlobSet(), TestContext.Current.CancellationToken)
                .CountAsync(TestContext.Current.CancellationToken));
        await study.ExportAsync(study.Options with { Levels = true });

        Assert.Equal("the reference 'learned' could not be learned.", error.Message);
        Assert.Empty(study.Table("levels"));
        Assert.Contains("it has not been learned", Assert.Single(study.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("totals: t.csv, values: levels, balance: outside, known: known.csv", "size")]
    [InlineData(
        "totals: {rows: {file: t.csv, columns: {value: out}}, columns: {file: t.csv, columns: {value: in}}}, two_sided: true, "
            + "values: levels, balance: outside",
        "{kind: benchmark, file: old.csv}")]
    [InlineData("totals: t.csv, values: changes, balance: spread, entities: sizes.csv", "size")]
    public async Task It_learns_with_known_cells_absent_entities_outside_two_sides_and_changes(string data, string start)
    {
        // 70 entities, so some are pooled, and the last enters late.
        var random = new Random(1);
        var totals = from period in Enumerable.Range(2000, 6)
                     from entity in Enumerable.Range(0, period < 2002 ? 69 : 70)
                     select $"{period},e{entity},{random.Next(50, 90 + entity)},{random.Next(50, 90)}";
        using var study = await SolvedStudy.RunAsync(
            $"data: {{{data}}}\nsweep: {{generators: local, references: [{{kind: learned, start: {start}}}]}}",
            analysis: false,
            ("t.csv", string.Join('\n', totals.Prepend("period,entity,out,in"))),
            ("known.csv", "period,from,to,value\n2000,e1,e2,5\n2001,e1,e2,9"),
            ("old.csv", "from,to,value\n" + string.Concat(Enumerable.Range(0, 70).Select(e => $"e{e},e{(e + 1) % 70},1\n"))),
            ("sizes.csv", "entity,size\n" + string.Concat(Enumerable.Range(0, 70).Select(e => $"e{e},{100 + e}\n"))));

        await study.ExportAsync(study.Options with { Levels = study.Plan.Levels });

        Assert.All(study.Table("solves"), row => Assert.Equal("true", row["converged"]));
        Assert.Empty(study.Notes);
        Assert.Contains(study.Table("patterns"), row => row["from"] == "(others)" && Math.Abs(row.Number("factor") - 1) > 1e-3);
    }

    private static Task<SolvedStudy> RunAsync(string references, string flows, bool analysis = true) => SolvedStudy.RunAsync(
        $"{Data}analysis: {{permutations: 19}}\nsweep: {{generators: local, references: {references}}}", analysis, ("flows.csv", flows));
}
