using SignedOT.Protocol;
using SignedOT.Studies.Planning;
using SignedOT.Testing;

namespace SignedOT.Reporting.Tests;

public class StressTests
{
    private const string Chain = """
        data: {flows: flows.csv, values: levels, entities: banks.csv}
        model: {self_flows: forbid}
        sweep: {generators: [local], references: [size]}
        stress: {models: [cascade, linear-debtrank], shocks: [each, {name: half, share: 0.5}]}
        """;

    private const string Drawn = """
        data: {flows: flows.csv, values: levels, entities: banks.csv, known: known.csv}
        model: {self_flows: forbid}
        sweep: {generators: [local, path], references: [{kind: gravity, distance: km.csv}]}
        stress:
          {models: [cascade, linear-debtrank], shocks: [each, {name: <u>tenth</u>, share: 0.1}], periods: 2001.., draws: 31, density: 0.6}
        """;

    private static readonly string[] Banks = ["<i>A</i>", "B", "C", "D", "E", "F"];

    [Fact]
    public async Task A_chain_of_debts_gives_the_losses_worked_by_hand()
    {
        // C owes B 12, and B owes A 4. All have 10 of capital, and D comes only at the second date.
        using var study = await SolvedStudy.RunAsync(
            Chain,
            analysis: false,
            ("flows.csv", "period,from,to,value\n1,B,C,12\n1,A,B,4\n2,B,C,12\n2,A,B,4\n2,D,A,1\n"),
            ("banks.csv", "entity,capital\nA,10\nB,10\nC,10\nD,10\n"));
        var summary = await study.ExportAsync(study.Options with { Rounds = ["c", "half"], Periods = ["1"] });

        Assert.Equal(
            [("A", 0, 0, 0), ("B", 4, 4, 0), ("C", 14, 14, 1), ("", 15, 0, 0)],
            Observed("stress").Select(row => (row["failed"], Amount(row, "loss"), Amount(row, "contagion"), row.Number("defaults"))));
        Assert.Equal(
            [("A", 0, 0.4), ("B", 4, 0.5), ("C", 14, 0)],
            Observed("stress-entities").Take(3).Select(row => (row["entity"], Amount(row, "importance"), row.Number("vulnerability"))));
        Assert.Equal(
            [("0", "A", 10), ("0", "B", 10), ("1", "A", 10), ("1", "B", -2), ("2", "A", 6), ("2", "B", -2)],
            Observed("stress-rounds").Where(row => row["failed"] == "C")
                .Select(row => (row["round"], row["entity"], row.Number("equity"))));
        Assert.DoesNotContain("loss_low", study.Table("stress")[0].Header);
        Assert.Contains(summary.Lines, line => line.StartsWith("Stress test: In 2, under cascade", StringComparison.Ordinal));

        IEnumerable<CsvRow> Observed(string table) =>
            study.Table(table).Where(row => row["source"] == "observed" && row["model"] == "cascade");

        static double Amount(CsvRow row, string column) => Math.Round(30 * row.Number(column), 9);
    }

    [Fact]
    public async Task The_bands_are_those_of_the_exported_draws_which_meet_their_constraints()
    {
        using var study = await RunAsync();
        await study.ExportAsync(study.Options with { Draws = ["1..31"], Levels = true, Generators = ["path"], Periods = ["2000", "2002"] });
        var levels = study.Table("levels").ToLookup(row => row["period"]);
        var draws = study.Table("draws").GroupBy(row => row["draw"])
            .Select(draw => draw.ToDictionary(row => (From: row["from"], To: row["to"]), row => row.Number("value"))).ToList();

        Assert.Equal(31, draws.Count);
        Assert.All(draws, draw =>
        {
            Assert.Equal((18, 700), (draw.Count, draw[("B", "C")]));
            Assert.All(draw, link => Assert.True(link.Value > 0 && link.Key.From != link.Key.To && link.Key != ("C", "B")));
            Assert.All(Banks, bank => Assert.Equal(
                Total("from", bank), draw.Where(link => link.Key.From == bank).Sum(link => link.Value), 1e-5));
            Assert.All(Banks, bank => Assert.Equal(
                Total("to", bank), draw.Where(link => link.Key.To == bank).Sum(link => link.Value), 1e-5));
        });
        Assert.All(levels["2000"], cell => Assert.Equal(("", ""), (cell["low"], cell["high"])));
        Assert.All(levels["2002"], cell => AssertBand(cell, "", draw => draw.GetValueOrDefault((cell["from"], cell["to"]))));
        var failures = study.Table("stress")
            .FindAll(row => row["source"] == "estimate" && row["model"] == "cascade" && row["shock"] == "each");
        Assert.Equal(Banks.Select(_ => "2002 path gravity 1"), failures.Select(row => row.Key));
        Assert.All(failures, row => AssertBand(row, "loss_", draw => Cascade(draw, row["failed"])));

        double Total(string side, string bank) => levels["2002"].Where(cell => cell[side] == bank).Sum(cell => cell.Number("value"));

        // Of 31 values, the fourth from each end are the deciles.
        void AssertBand(CsvRow row, string prefix, Func<Dictionary<(string From, string To), double>, double> figure)
        {
            var sorted = draws.Select(figure).Order().ToList();
            Assert.Equal(
                [sorted[3], sorted[27]], [row.Number(prefix + "low"), row.Number(prefix + "high")], (a, b) => Math.Abs(a - b) < 1e-9);
        }

        static double Cascade(Dictionary<(string From, string To), double> links, string failed)
        {
            HashSet<string> fallen = [failed];
            double Loss(string bank) => Math.Min(6000, fallen.Sum(debtor => links.GetValueOrDefault((bank, debtor))));
            Array.ForEach(Banks, _ => fallen.UnionWith([.. Banks.Where(bank => Loss(bank) == 6000)]));
            return Banks.Where(bank => bank != failed).Sum(Loss) / (6 * 6000);
        }
    }

    [Fact]
    public async Task The_last_round_adds_up_to_the_scenarios_loss()
    {
        using var study = await RunAsync();
        await study.ExportAsync(study.Options with { Rounds = ["B", "<u>tenth</u>"] });
        var losses = study.Table("stress").ToDictionary(Scenario, row => row.Number("loss"));
        var scenarios = study.Table("stress-rounds").GroupBy(Scenario).ToList();

        Assert.Equal(2 * 3 * 2 * 2, scenarios.Count);
        Assert.All(scenarios, rows => Assert.Equal(
            losses[rows.Key], rows.GroupBy(row => row["round"]).Last().Sum(row => row.Number("loss")), 1e-10));

        static string Scenario(CsvRow row) => $"{row.Key} {row["source"]} {row["model"]} {row["shock"]} {row["failed"]}";
    }

    [Fact]
    public async Task Outside_always_pays_and_totals_that_cannot_be_met_are_reported()
    {
        // At the first date A lends 6 to B and 4 outside. At the second it lends more than the others borrow.
        using var study = await SolvedStudy.RunAsync(
            Chain.Replace("flows: flows.csv", "totals: totals.csv, balance: outside"),
            analysis: false,
            ("totals.csv", "period,entity,out,in\n1,A,10,0\n1,B,0,6\n2,A,10,9\n2,B,1,2\n"),
            ("banks.csv", "entity,capital\nA,8\nB,2\n"));
        var summary = await study.ExportAsync();

        Assert.Equal(
            [("1", "A", 0), ("1", "B", 0.6), ("1", "", 0.8)],
            study.Table("stress").Where(row => row["source"] == "estimate" && row["model"] == "linear-debtrank")
                .Select(row => (row["period"], row["failed"], Math.Round(row.Number("loss"), 9))));
        Assert.Contains(summary.Lines, line => line.Contains("leaves out the reference 'size' at 2", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_failed_task_of_draws_leaves_its_bands_blank_and_is_reported()
    {
        using var study = await RunAsync();
        study.Outcomes[Stages.Stress][1] = study.Outcomes[Stages.Stress][1] with { Result = null, Failure = "lost" };
        var summary = await study.ExportAsync();

        Assert.False(summary.Succeeded);
        Assert.Contains(summary.Lines, line => line.Contains("no bands at 2001", StringComparison.Ordinal));
        Assert.All(
            study.Table("stress"), row => Assert.Equal(row["source"] == "estimate" && row["period"] == "2002", row["loss_low"] != ""));
    }

    [Theory]
    [InlineData("32", "B", "from 1 to 31")]
    [InlineData("1", "Z", "an entity to fail")]
    public async Task A_draw_or_a_scenario_that_the_study_lacks_is_refused(string draw, string scenario, string words)
    {
        using var study = await RunAsync();
        var refusal = Assert.Throws<InvalidInputException>(
            () => Exporter.Check(study.Plan, study.Options with { Draws = [draw], Rounds = [scenario] }));

        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_draw_is_refused_where_the_filters_keep_no_tested_date()
    {
        using var study = await RunAsync();
        var refusal = Assert.Throws<InvalidInputException>(
            () => Exporter.Check(study.Plan, study.Options with { Draws = ["1"], Periods = ["2000"] }));

        Assert.Contains("--draw would write nothing: --period", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Many_tests_at_many_dates_keep_the_report_small()
    {
        var shocks = string.Concat(Enumerable.Range(1, 7).Select(k => $", {{name: s{k}, share: 0.{k}}}"));
        string[] banks = [.. Enumerable.Range(0, 20).Select(bank => $"Bank number {bank}")];
        var random = new Random(3);
        var totals = from month in Enumerable.Range(1, 240)
                     from bank in banks
                     select $"{month},{bank},{random.Next(100, 200)},{random.Next(100, 200)}\n";
        using var study = await SolvedStudy.RunAsync(
            "data: {totals: t.csv, values: levels, balance: spread, entities: banks.csv}\nmodel: {self_flows: forbid}\n"
                + $"stress: {{models: [cascade, linear-debtrank, clearing], shocks: [each{shocks}]}}",
            analysis: false,
            ("t.csv", "period,entity,out,in\n" + string.Concat(totals)),
            ("banks.csv", "entity,capital\n" + string.Concat(banks.Select(bank => $"{bank},{random.Next(5, 200)}\n"))));

        using var page = new MemoryStream();
        await Exporter.WriteReportAsync(study, page, TestContext.Current.CancellationToken);

        Assert.InRange(page.Length, 1, 9_000_000);
    }

    [Fact]
    public async Task The_report_draws_the_tables_figures_and_labels_stay_text()
    {
        await using var browser = await HeadlessBrowser.StartAsync();
        using var study = await RunAsync(analysis: true);
        await study.ExportAsync(study.Options with { Report = true });
        await browser.OpenAsync(study["report.html"]);
        var page = browser.Page;
        await page.WaitForSelectorAsync("body[data-drawn]");
        var rows = study.Table("stress").FindAll(row => row["source"] == "estimate" && row["model"] == "cascade");
        var worst = rows.Where(row => row["period"] == "2002" && row["shock"] == "each").MaxBy(row => row.Number("loss"))!;

        var findings = await page.EvaluateExpressionAsync<string>("document.getElementById('findings').innerText");
        Assert.Contains($"the failure of {worst["failed"]} would do most harm", findings, StringComparison.Ordinal);
        Assert.Equal(2, findings.Split("Who carries the risk?").Length);
        Assert.Equal(
            worst.Number("loss"),
            await page.EvaluateExpressionAsync<double>("document.getElementById('stress-rounds').data[0].y.at(-1)"),
            1e-6);

        await page.SelectAsync("#stress-test", "2");
        await page.WaitForSelectorAsync("figure[hidden] #stress-dangerous");
        var drawn = await page.EvaluateExpressionAsync<double[]>("document.getElementById('stress-worst').data.at(-1).y");
        Assert.Equal(
            rows.Where(row => row["shock"] != "each").Select(row => row.Number("loss_high")), drawn, (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Empty(await page.QuerySelectorAllAsync("i, u, tspan[style]"));
        Assert.Empty(browser.Errors);
    }

    private static Task<SolvedStudy> RunAsync(bool analysis = false) => SolvedStudy.RunAsync(
        Drawn,
        analysis,
        ("flows.csv", SolvedStudy.Flows(Banks, 2)),
        ("banks.csv", "entity,capital\n" + string.Concat(Banks.Select(bank => $"{bank},6000\n"))),
        ("known.csv", "period,from,to,value\n" + string.Concat(
            Enumerable.Range(2000, 3).Select(year => $"{year},B,C,700\n{year},C,B,0\n"))),
        ("km.csv", "from,to,value\n" + string.Concat(
            from i in Enumerable.Range(0, 6)
            from j in Enumerable.Range(0, 6)
            where i != j
            select $"{Banks[i]},{Banks[j]},{1 + Math.Abs(i - j)}\n")));
}
