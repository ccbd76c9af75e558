namespace SignedOT.Reporting.Tests;

public sealed class StatisticTableTests
{
    [Fact]
    public async Task Scores_are_the_means_of_the_solves_in_each_window_beside_the_baseline()
    {
        using var study = await SolvedStudy.RunAsync();
        await study.ExportAsync();

        var (scores, solves) = (study.Table("scores"), study.Table("solves"));
        var settings = scores.Where(row => row["method"] == "signed-ot").ToList();
        Assert.Equal(4 * 3, settings.Count);
        Assert.All(settings, row => Assert.Equal(
            solves.Where(solve => solve.Setting == row.Setting)
                .Where(solve => solve.Number("period") >= row.Number("first_period") && solve.Number("period") <= row.Number("last_period"))
                .Average(solve => solve.Number("wape")),
            row.Number("wape"),
            1e-12));
        Assert.Equal(["training", "later", "all"], scores.Where(row => row["method"] == "max-entropy").Select(row => row["window"]));
        Assert.Equal("true", settings.Where(row => row["window"] == "training").MinBy(row => row.Number("wape"))!["chosen"]);
    }

    [Fact]
    public async Task Each_statistic_is_given_for_the_estimate_and_the_observed_flows_and_its_parts_sum_to_it()
    {
        using var study = await SolvedStudy.RunAsync(periods: 20);
        await study.ExportAsync();

        string[] tables = ["periods", "modes", "structures", "cores", "changes", "change-parts", "reorderings"];
        Assert.All(tables, table => Assert.Equal(["estimate", "observed"], study.Table(table).Select(row => row["source"]).Distinct()));
        Assert.All(study.Table("periods"), row => Assert.Equal(2, row.Sum("power_share_") + row.Sum("energy_share_"), 1e-9));
        Assert.All(study.Table("periods"), row => Assert.Equal(row["period"] == "2001", row["distance"] == ""));
        Assert.All(
            study.Table("structures").Where(row => row["correlation"] != ""),
            row => Assert.Equal(row.Number("correlation"), row.Sum("part_"), 1e-9));
        Assert.Equal(["estimate", "observed"], study.Table("changes").Where(row => row["period"] == "2012").Select(row => row["source"]));
    }

    [Fact]
    public async Task A_two_sided_study_says_which_side_an_entity_is_on()
    {
        using var study = await SolvedStudy.RunAsync("data: {flows: flows.csv, values: levels, two_sided: true}", periods: 1);
        await study.ExportAsync(study.Options with { Entities = true });

        var entities = study.Table("entities");
        Assert.Equal(["row", "column"], entities.Where(row => row["entity"] == "A").Select(row => row["side"]));
        Assert.All(entities, row => Assert.Equal("", row[row["side"] == "row" ? "gross_in" : "gross_out"]));
    }
}
