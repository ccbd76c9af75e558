using System.Text;
using SignedOT.Reporting.Html;
using SignedOT.Studies.Planning;
using SignedOT.Testing;

namespace SignedOT.Reporting.Tests;

public sealed class ReportTests
{
    private static readonly string[] Hostile = ["<b>A&B</b>", "</script><i>x", "<img src=x.png>", "=1+1", "%{x} &amp;", "007", "7"];

    [Fact]
    public async Task The_page_works_offline_its_selector_redraws_and_labels_stay_text()
    {
        await using var browser = await HeadlessBrowser.StartAsync();
        using var study = await SolvedStudy.RunAsync(
            "name: <u>study</u>\n" + SolvedStudy.Sweep.Replace("EUR m", "<s>EUR</s>").Replace("[local,", "[{name: <i>g</i>, kind: local},"),
            Hostile,
            periods: 20);
        await OpenAsync(browser, study);
        var page = browser.Page;

        await page.SelectAsync("#period", "2");
        await page.WaitForExpressionAsync("document.querySelector('#coupling figcaption').textContent === 'Estimate, 2003'");
        await page.SelectAsync("#measure", "energy");
        await page.WaitForExpressionAsync("document.querySelector('#bands-0 .ytitle').textContent.includes('energy')");

        var chosen = study.Table("scores").First(row => row["chosen"] == "true");
        var expected = study.Table("couplings").Where(cell => cell["period"] == "2003" && cell.Setting == chosen.Setting);
        var drawn = await page.EvaluateExpressionAsync<double[]>("document.getElementById('heat-0').data[0].customdata.flat()");
        Assert.Equal(expected.Select(cell => cell.Number("value")), drawn, (exact, shown) => Math.Abs(exact - shown) < 1e-4);
        Assert.Equal(Hostile.Select(label => label.Any(char.IsLetter) ? label : $"Entity {label}").Order(), study.Plan.RowNames().Order());
        Assert.Equal(study.Plan.RowNames(), await TextsAsync(browser, "#heat-0 .ytick text"));
        Assert.Equal(["<u>study</u>"], await TextsAsync(browser, "h1"));
        Assert.Empty(await TextsAsync(browser, "i, u, s, img, svg a, tspan[style], .chart:not(.js-plotly-plot)"));
        Assert.Equal(await TextsAsync(browser, ".chart"), await TextsAsync(browser, ".chart:has(.xtitle):has(.ytitle)"));
        AssertQuiet(browser);
    }

    [Fact]
    public async Task Studies_with_little_to_show_still_give_a_working_page()
    {
        await using var browser = await HeadlessBrowser.StartAsync();
        using var still = await SolvedStudy.RunAsync(
            "data: {totals: t.csv, values: levels}", true, ("t.csv", "period,entity,out,in\n1,A,1,2\n1,B,2,1\n2,A,1,2\n2,B,2,1\n"));
        using var bare = await SolvedStudy.RunAsync("data: {flows: flows.csv, values: changes, two_sided: true}", analysis: false);
        using var failed = await SolvedStudy.RunAsync(analysis: false);
        failed.Outcomes[Stages.Solves] = [.. failed.Solves.Select(outcome => outcome with { Result = null, Failure = "lost" })];
        using var once = await SolvedStudy.RunAsync(
            "data: {totals: t.csv, values: levels}", true, ("t.csv", "entity,out,in\nA,5,2\nB,2,4\nC,3,4\n"));

        foreach (var study in new[] { still, bare, failed, once })
        {
            await OpenAsync(browser, study);
            Assert.DoesNotMatch("NaN|undefined|Infinity", await browser.Page.EvaluateExpressionAsync<string>("document.body.innerText"));
            AssertQuiet(browser);
        }
    }

    [Fact]
    public async Task A_reader_can_pick_an_entity_a_period_and_the_exposures()
    {
        await using var browser = await HeadlessBrowser.StartAsync();
        using var study = await FindingsTests.MarketAsync(0.02, FindingsTests.Study.Replace("[size]", "[learned]"));
        await OpenAsync(browser, study);
        var page = browser.Page;
        var flows = study.Table("couplings").FindAll(cell => cell["period"] == "2003");

        await page.TypeAsync("#entity-name", "3\n");
        await page.SelectAsync("#entity-period", "2");
        await WaitForCaptionAsync(browser, "entity-totals", "Twin (3): its totals over time");
        await WaitForCaptionAsync(browser, "partners-1", "Whom it borrows from: changes, 2003");
        var totals = await page.EvaluateExpressionAsync<double[]>("document.getElementById('entity-totals').data[0].y");
        Assert.Equal(flows.Where(cell => cell["from"] == "3").Sum(cell => cell.Number("value")), totals[3] - totals[2], 1e-3);
        var lenders = await page.EvaluateExpressionAsync<string[]>("document.getElementById('partners-1').data[0].text");
        var amounts = await page.EvaluateExpressionAsync<double[]>("document.getElementById('partners-1').data[0].x");
        var loan = flows.Single(cell => (cell["from"], cell["to"]) == ("1", "3"));
        Assert.Equal(loan.Number("value"), amounts[Array.IndexOf(lenders, "Entity 1")], 1e-4);
        var above = await page.EvaluateExpressionAsync<double[]>("document.getElementById('partners-1').data[0].error_x.array");
        Assert.Equal(loan.Number("high") - loan.Number("value"), above[Array.IndexOf(lenders, "Entity 1")], 1e-4);
        Assert.Equal(12, (await TextsAsync(browser, "#ratios .ytick")).Length);

        // The observed exposures of a bank in the periphery are to the core.
        await page.SelectAsync("#entity-quantity", "1");
        await WaitForCaptionAsync(browser, "partners-0", "Whom it lends to: exposures, 2003");
        Assert.Equal(["Alpha <b>Bank", "Entity 1", "Twin (2)"], (await TextsAsync(browser, "#partners-0 .ytick text")).Take(3));
        Assert.Equal(1e4 / 5 / 2, await page.EvaluateExpressionAsync<double>("document.getElementById('partners-0').data[1].x[0]"), 60.0);

        await page.TypeAsync("#entity-name", "nobody\n");
        await page.WaitForExpressionAsync("document.getElementById('entity-status').textContent.startsWith('No entity')");

        await page.SelectAsync("#period", "2");
        await WaitForCaptionAsync(browser, "network-0", "Estimate, 2003");
        var largest = flows.MaxBy(cell => Math.Abs(cell.Number("value")))!;
        var (from, to) = (Name(largest["from"]), Name(largest["to"]));
        Assert.StartsWith($"{from} → {to}: ", (await TextsAsync(browser, "#network-0 .link"))[^1], StringComparison.Ordinal);

        await page.SelectAsync("#quantity", "1");
        await page.WaitForExpressionAsync("document.querySelector('#heat-1 .cbtitle').textContent.startsWith('Exposure')");
        Assert.Empty(await TextsAsync(browser, ".network .negative"));
        AssertQuiet(browser);

        string Name(string label) => study.Plan.EntityName(study.Plan.RowLabels.IndexOf(label));
    }

    [Theory]
    [InlineData("1e-4", true)]
    [InlineData("100", false)]
    public async Task An_estimate_that_the_cost_swamps_is_called_out(string epsilon, bool swamped)
    {
        using var study = await SolvedStudy.RunAsync(SolvedStudy.Sweep.Replace("0.5, 20", epsilon), analysis: false);

        Assert.Equal(swamped, (await RenderAsync(study)).Contains("Probably the cost", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_tiny_neighbour_of_a_giant_is_not_ranked_as_a_risk()
    {
        using var study = await SolvedStudy.RunAsync(
            "{data: {totals: t.csv, values: levels, balance: outside}, sweep: {generators: [local], references: [size]}}",
            true,
            ("t.csv", "period,entity,out,in\n1,A,900,90\n1,B,500,50\n1,Tiny,0.01,0.01\n2,A,990,95\n2,B,550,40\n2,Tiny,0.01,0.01\n"));

        var page = await RenderAsync(study);

        Assert.Matches("<strong>[AB] and [AB] carry .*Tiny carries .* left out of the ranking", page);
    }

    [Fact]
    public async Task The_outside_of_either_side_is_neither_counted_nor_ranked()
    {
        using var study = await SolvedStudy.RunAsync(
            "data: {totals: {rows: r.csv, columns: c.csv}, two_sided: true, values: changes, balance: outside}",
            true,
            ("r.csv", "entity,value\nA,1\nB,2\n"),
            ("c.csv", "entity,value\nX,40\nY,50\n"));

        var page = await RenderAsync(study);

        Assert.Contains("2 rows and 2 columns", page, StringComparison.Ordinal);
        Assert.Matches(@"<strong>[^<]* of the energy[^<]*</strong> Another \d+% lies with \(outside\)", page);
        Assert.DoesNotMatch(@"<strong>[^<]*\(outside\)[^<]* of the energy", page);
    }

    [Fact]
    public async Task A_long_panel_of_many_entities_stays_small()
    {
        var random = new Random(2);
        var totals = Enumerable.Range(0, 161 * 150)
            .Select(row => $"{row / 150},E{row % 150},{random.Next(100, 200)},{random.Next(100, 200)}\n");
        using var study = await SolvedStudy.RunAsync(
            "data: {totals: t.csv, values: levels, balance: spread}", false, ("t.csv", "period,entity,out,in\n" + string.Concat(totals)));

        var page = await RenderAsync(study);

        Assert.InRange(page.Length, 1, 15_000_000);
        Assert.Contains("<b>Repair.</b>", page, StringComparison.Ordinal);
        Assert.Contains("Permission is hereby granted", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(41, 40)]
    [InlineData(101, 100)]
    [InlineData(4548, 100)]
    [InlineData(4548, 16)]
    public void A_heat_map_names_the_most_active_entities_and_sums_all_the_rest(int count, int mostLines)
    {
        var entities = Enumerable.Range(0, count).ToList();
        var axis = new HeatMapAxis([.. entities.Select(entity => $"E{entity}")], [.. entities.Select(entity => (double)entity)], mostLines);

        Assert.InRange(axis.Labels.Count, axis.Named + 1, mostLines);
        Assert.Equal(entities.TakeLast(axis.Named).Select(entity => $"E{entity}"), axis.Labels[..axis.Named]);
        Assert.Equal(Enumerable.Range(0, axis.Labels.Count), axis.LineOf.Distinct().Order());
    }

    private static async Task<string> RenderAsync(SolvedStudy study)
    {
        using var stream = new MemoryStream();
        await Exporter.WriteReportAsync(study, stream, TestContext.Current.CancellationToken);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static async Task OpenAsync(HeadlessBrowser browser, SolvedStudy study)
    {
        await study.ExportAsync(study.Options with { Report = true, Couplings = true });
        await browser.OpenAsync(study["report.html"]);
        Assert.Empty(browser.Errors);
        await browser.Page.WaitForSelectorAsync("body[data-drawn]");
    }

    private static async Task WaitForCaptionAsync(HeadlessBrowser browser, string id, string caption) =>
        await browser.Page.WaitForFunctionAsync(
            "(id, text) => document.querySelector(`figure:has(#${id}) figcaption`).textContent === text", id, caption);

    private static Task<string[]> TextsAsync(HeadlessBrowser browser, string selector) =>
        browser.Page.EvaluateFunctionAsync<string[]>(
            "(selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent)", selector);

    private static void AssertQuiet(HeadlessBrowser browser)
    {
        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests, url => Assert.Matches("^file:.*/report.html$", url));
    }
}
