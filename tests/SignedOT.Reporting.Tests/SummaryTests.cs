using SignedOT.Protocol;

namespace SignedOT.Reporting.Tests;

public sealed class SummaryTests
{
    [Fact]
    public async Task Every_setting_stands_beside_the_baseline_with_the_choice_of_validation()
    {
        using var study = await SolvedStudy.RunAsync();
        var text = await SummariseAsync(study);

        Assert.StartsWith("All 24 solves converged", text, StringComparison.Ordinal);
        Assert.Equal(4, text.Split('\n').Count(line => line is [' ', ..] && line.Contains("/ size, epsilon")));
        Assert.Matches(@"max-entropy / size( +\d\.\d{3}){3} +baseline", text);
        Assert.Matches(@"Validation chose .* on 2001 to 2003\. On 2004 to 2006, its WAPE is \d", text);
    }

    [Theory]
    [InlineData(0.01, "A baseline wins: max-entropy / size scores 0.010")]
    [InlineData(50, "less error than the best baseline, max-entropy / size, at 50.000")]
    public async Task The_winner_is_named(double baselineWape, string verdict)
    {
        using var study = await SolvedStudy.RunAsync();
        foreach (var baseline in study.Solves.Select(outcome => outcome.Result!.Baseline).OfType<BaselineResult>())
        {
            baseline.Scores.Wape = baselineWape;
        }

        Assert.Contains(verdict, await SummariseAsync(study), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_long_sweep_is_cut_to_each_generator_at_its_best_epsilon()
    {
        using var study = await SolvedStudy.RunAsync(SolvedStudy.Sweep.Replace("[0.5, 20]", "{from: 0.01, to: 100, count: 40}"));
        var text = await SummariseAsync(study);

        Assert.Contains("2 of 80 settings are shown", text, StringComparison.Ordinal);
        Assert.InRange(text.Split('\n').Length, 1, 12);
    }

    [Fact]
    public async Task Solves_that_stop_at_the_cap_are_marked_and_counted()
    {
        using var study = await SolvedStudy.RunAsync(SolvedStudy.Sweep.Replace("forbid", "forbid, solver: richardson, max_iterations: 1"));
        var summary = await study.ExportAsync(study.Options with { Report = true });

        var marked = study.Table("solves").Where(row => row["converged"] == "false").ToList();
        Assert.False(summary.Succeeded);
        Assert.Equal(summary.Counts.Unconverged, marked.Count);
        Assert.All(marked, row => Assert.Equal("unconverged", row["status"]));
        Assert.Contains($"{marked.Count} did not converge", summary.Lines[0], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Failed_and_pending_tasks_are_blank_rows_and_the_rest_are_whole()
    {
        using var study = await SolvedStudy.RunAsync();
        study.Solves[0] = study.Solves[0] with { Result = null, Failure = "The worker ran out of memory.\n   at Somewhere" };
        study.Solves[1] = study.Solves[1] with { Result = null };
        study.Solves[2].Result!.Solve.ReferenceUnfitted = true;
        var summary = await study.ExportAsync(study.Options with { Couplings = true, Report = true });

        var solves = study.Table("solves");
        Assert.Equal(["failed", "failed", "pending", "pending", "converged"], solves[..5].Select(row => row["status"]));
        Assert.All(solves[..4], row => Assert.Equal(("", "", "false"), (row["gross"], row["wape"], row["converged"])));
        Assert.Equal(solves[4..].Select(row => row.Key), study.Table("couplings").Select(row => row.Key).Distinct());
        Assert.Equal("20 of 24 solves converged; 2 failed, 2 not run.", summary.Lines[0]);
        Assert.EndsWith("2001 (local, size): The worker ran out of memory.", summary.Lines[1], StringComparison.Ordinal);
        Assert.Contains("size could not be fitted to the sizes in 2002", summary.Lines[2], StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_infeasible_problem_names_its_entities_and_the_amount()
    {
        using var study = await SolvedStudy.RunAsync(
            "{data: {totals: t.csv, values: changes}, sweep: {references: [{kind: benchmark, file: b.csv, fit: false}]}}",
            true,
            ("t.csv", "period,entity,out,in\n1,Ann,10,3\n1,Bob,5,12\n"),
            ("b.csv", "from,to,value\nAnn,Ann,1\nBob,Bob,1\n"));
        var summary = await study.ExportAsync(study.Options with { Report = true });

        Assert.Equal("infeasible", Assert.Single(study.Table("solves"))["status"]);
        Assert.Contains("Ann can send only to Ann, but must send 7 more", summary.Lines[1], StringComparison.Ordinal);
    }

    private static async Task<string> SummariseAsync(SolvedStudy study) =>
        string.Join('\n', (await Exporter.SummariseAsync(study, TestContext.Current.CancellationToken)).Lines);
}
