using System.Globalization;
using System.Net;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tests;

public sealed class FindingsTests
{
    internal const string Study = """
        data: {flows: flows.csv, values: levels, entities: entities.csv}
        model: {self_flows: forbid}
        sweep: {generators: [local], references: [size]}
        uncertainty: {level: 0.8}
        analysis: {permutations: 39, reorderings: 0}
        """;

    /// <summary>Banks 0 to 11, of which the first three are the core. In 2010 bank 1 calls in a third of its loans.</summary>
    internal static Task<SolvedStudy> MarketAsync(double periphery, string study = Study)
    {
        var random = new Random(3);
        var lines = new List<string> { "period,from,to,value" };
        foreach (var (from, to) in Enumerable.Range(0, 144).Where(cell => cell % 13 != 0).Select(cell => Math.DivRem(cell, 12)))
        {
            var level = 1e4 / (2 + from) / (2 + to) * (Math.Min(from, to) < 3 ? 1 : periphery);
            for (var year = 2000; year <= 2014; year++)
            {
                level *= 1 + (0.04 * (random.NextDouble() - 0.5)) - (year == 2010 && from == 1 ? 1 / 3.0 : 0);
                lines.Add(string.Create(CultureInfo.InvariantCulture, $"{year},{from},{to},{level}"));
            }
        }

        var names = "entity,name\n0,Alpha <b>Bank\n1,\n2,Twin\n3,Twin\n" + string.Concat(Enumerable.Range(4, 8).Select(k => $"{k},\n"));
        return SolvedStudy.RunAsync(study, true, ("flows.csv", string.Join('\n', lines)), ("entities.csv", names));
    }

    [Theory]
    [InlineData(0.02, 13, 14, "Yes: in")]
    [InlineData(1, 0, 3, "No sign of it")]
    public async Task Tiering_is_tested_on_observed_flows_alone(double periphery, int least, int most, string answer)
    {
        using var study = await MarketAsync(periphery);
        await study.ExportAsync(study.Options with { Report = true });

        var rows = study.Table("structures").Where(row => row["template"] == "tiering").ToLookup(row => row["source"]);
        Assert.InRange(rows["observed"].Count(row => row.Number("p_value") <= 0.05), least, most);
        Assert.Equal([("", "the totals do not tell")], rows["estimate"].Select(row => (row["p_value"], row["note"])).Distinct());
        Assert.Contains($"<strong>{answer}", File.ReadAllText(study["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_shock_is_in_the_tables_the_summary_and_the_findings_with_its_entity_by_name()
    {
        using var study = await MarketAsync(0.02);
        var summary = await study.ExportAsync(study.Options with { Report = true });

        var shock = Assert.Single(study.Table("periods"), row => row["shock"] == "true" && row["source"] == "estimate");
        var leader = study.Table("shocks")[0];
        Assert.Equal(("2010", "2010", "1"), (shock["period"], leader["period"], leader["entity"]));
        Assert.StartsWith("1; ", shock["shock_entities"], StringComparison.Ordinal);
        Assert.True(leader.Number("change_out") < 0 && leader.Number("share") > 0.4);
        Assert.Contains("Shocks: 2010.", summary.Lines);

        var page = File.ReadAllText(study["report.html"]);
        Assert.Matches(@"more than usual in 2010\.</strong>[^<]* led by Entity 1 \(", page);
        Assert.Equal(["Alpha <b>Bank", "Entity 1", "Twin (2)", "Twin (3)"], Enumerable.Range(0, 4).Select(bank =>
            study.Plan.EntityName(study.Plan.RowLabels.IndexOf($"{bank}"))));
    }

    [Fact]
    public async Task A_change_in_who_moves_with_whom_names_its_block()
    {
        var random = new Random(4);
        var lines = new List<string> { "period,entity,out,in" };
        for (var period = 1; period <= 120; period++)
        {
            var shared = random.NextDouble() - 0.5;
            lines.AddRange(Enumerable.Range(0, 12).Select(bank => string.Create(
                CultureInfo.InvariantCulture,
                $"{period},B{bank},{(period > 60 && bank < 4 ? shared : random.NextDouble() - 0.5)},{random.NextDouble() - 0.5}")));
        }

        using var study = await SolvedStudy.RunAsync(
            "{data: {totals: t.csv, values: changes, balance: outside}, analysis: {permutations: 39, reorderings: 0}}",
            true,
            ("t.csv", string.Join('\n', lines)));
        await study.ExportAsync(study.Options with { Report = true });

        var block = study.Table("comovement").FindAll(row => row["part"] == "block");
        Assert.Equal(["B0 out", "B1 out", "B2 out", "B3 out"], block.Select(row => $"{row["entity"]} {row["total"]}").Order());
        Assert.Equal("period 1", study.Plan.PeriodName(0));
        Assert.InRange(block[0].Number("period"), 57, 65);
        Assert.Matches(
            @"(?s)the lending of B\d, B\d, B\d and B\d moved more alike.*The totals do not tell", File.ReadAllText(study["report.html"]));
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(0, false)]
    public async Task A_change_point_leads_only_if_it_outlasts_a_reordering(int found, bool leads)
    {
        using var study = await SolvedStudy.RunAsync(periods: 20);
        foreach (var change in study.Outcomes[Stages.Changes].SelectMany(outcome => outcome.Result!.Analysis.Changes.Changes))
        {
            change.ReorderingsFound = found;
        }

        await study.ExportAsync(study.Options with { Report = true });

        var page = File.ReadAllText(study["report.html"]);
        Assert.Matches("structure changed in 2012 .*observed flows change in 2012 ", page);
        Assert.Equal(leads, page.Split("<nav>")[0].Contains("structure changed", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_learned_pairs_that_stand_out_most_are_named_and_the_error_bars_are_scored()
    {
        using var study = await MarketAsync(0.02, Study.Replace("[size]", "[learned]"));
        await study.ExportAsync(study.Options with { Report = true });

        var page = File.ReadAllText(study["report.html"]);
        var pair = study.Table("patterns").Where(row => row.Number("ratio") > 1.25)
            .MaxBy(row => row.Number("share") - row.Number("size_share"))!;
        Assert.Contains($"More than their sizes suggest: {Name(pair["from"])} → {Name(pair["to"])} (", page, StringComparison.Ordinal);
        var scores = study.Table("scores");
        var helps = scores[0].Number("levels_wape") <= 0.98 * scores[^1].Number("levels_wape");
        Assert.Equal(helps, page.Split("<nav>")[0].Contains("More than their sizes", StringComparison.Ordinal));
        var held = scores[0].Number("coverage_large");
        Assert.Matches($@"\(all\)</td>\s*<td class=""number"">{Wording.Percent(held)}<", page);

        string Name(string label) => WebUtility.HtmlEncode(study.Plan.EntityName(study.Plan.RowLabels.IndexOf(label)));
    }

    [Fact]
    public async Task With_a_few_totals_alone_the_report_says_what_it_cannot_know()
    {
        using var study = await SolvedStudy.RunAsync(
            "{data: {totals: t.csv, values: levels}, sweep: {generators: [local], references: [learned]}, uncertainty: {level: 0.8}}",
            true,
            ("t.csv", "period,entity,out,in\n1,A,5,2\n1,B,2,4\n1,C,3,4\n2,A,6,2\n2,B,1,5\n2,C,5,5\n"));
        await study.ExportAsync(study.Options with { Report = true });

        Assert.Matches(
            @"(?s)stays at its start: the sizes.*The totals do not tell.*The model expects its errors to add up to about \d+%.*<nav>",
            File.ReadAllText(study["report.html"]));
    }

    [Fact]
    public async Task A_study_stored_without_these_tests_still_exports()
    {
        using var study = await SolvedStudy.RunAsync();
        study.Plan.Findings = null;
        await study.ExportAsync(study.Options with { Report = true });

        Assert.Equal([("", "")], study.Table("periods").Select(row => (row["turbulence"], row["shock"])).Distinct());
        Assert.Equal(["best-core"], study.Table("structures").Select(row => row["template"]).Distinct());
        Assert.Empty(study.Table("shocks"));
    }
}
