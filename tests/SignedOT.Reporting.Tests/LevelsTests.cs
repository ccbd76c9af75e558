using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Reporting.Tests;

public class LevelsTests
{
    private const string Totals = "period,entity,out,in|2001,A,6,3|2001,B,2,4|2001,C,2,3|2002,A,6,5|2002,B,4,4|2002,C,2,3|"
        + "2003,A,7,5|2003,B,4,6|2003,C,3,3|2004,A,8,5|2004,B,4,6|2004,C,3,4";

    // The second is flat, and so does what sizes alone do.
    private const string Benchmarks = "period,from,A,B,C|2000,A,9,1,1|2000,B,1,1,1|2000,C,1,1,1|2003,A,2,2,2|2003,B,2,2,2|2003,C,2,2,2";

    [Fact]
    public async Task One_dates_balance_sheets_give_the_maximum_entropy_matrix()
    {
        using var study = await RunAsync("values: levels", "size", "entity,out,in|A,6,3|B,2,4|C,2,3");

        Assert.Equal(
            [1.8, 2.4, 1.8, 0.6, 0.8, 0.6, 0.6, 0.8, 0.6], study.Table("levels").Select(row => Math.Round(row.Number("value"), 9)));
    }

    [Fact]
    public async Task Every_date_has_levels_that_meet_its_totals_with_the_cells_known_at_it()
    {
        using var study = await RunAsync("values: levels, known: other.csv", "size", Totals, "period,from,to,value|2001,A,B,3.5");

        var levels = study.Table("levels");
        Assert.Equal(["2001", "2002", "2003", "2004"], levels.Select(row => row["period"]).Distinct());
        Assert.Equal(3.5, levels[1].Number("value"));
        Assert.Equal(
            [6, 2, 2, 6, 4, 2, 7, 4, 3, 8, 4, 3], levels.Chunk(3).Select(row => Math.Round(row.Sum(cell => cell.Number("value")), 9)));
    }

    [Fact]
    public async Task The_first_date_can_be_picked_and_written_as_an_array()
    {
        using var study = await RunAsync("values: levels", "size", Totals);

        await study.ExportAsync(study.Options with { Levels = true, Format = ExportFormat.Npy, Periods = ["2001", "2004"] });

        Assert.Equal(["2001", "2004"], study.Table("levels-index").Select(row => row["period"]));
        Assert.Equal(1.8, BitConverter.ToDouble(File.ReadAllBytes(study["levels.npy"]), 128), 9);
        Assert.Equal("2004", Assert.Single(study.Table("solves"))["period"]);
    }

    [Fact]
    public async Task A_study_of_changes_has_no_levels()
    {
        var error = await Assert.ThrowsAsync<InvalidInputException>(() => RunAsync("values: changes", "uniform", Totals));

        Assert.Contains("--levels needs a study of levels", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_period_uses_the_latest_benchmark_at_its_start_and_a_date_the_latest_at_itself()
    {
        using var dated = await RunAsync("values: levels", "size, {kind: benchmark, file: other.csv}", Totals, Benchmarks);

        Assert.Equal([false, false, true], AsSize(dated.Table("couplings")));
        Assert.Equal([false, false, true, true], AsSize(dated.Table("levels")));

        static IEnumerable<bool> AsSize(List<CsvRow> cells) =>
            cells.Chunk(18).Select(period => Math.Abs(period[0].Number("value") - period[9].Number("value")) < 1e-9);
    }

    [Fact]
    public async Task An_interpolated_benchmark_is_the_mix_of_those_around_it()
    {
        using var mixed = await RunAsync("values: levels", "{kind: benchmark, file: other.csv, interpolate: true}", Totals, Benchmarks);

        // In 2001 it is a third of the way: 20/3 in the first cell, and 4/3 in the others. A fit keeps that ratio of 5.
        var first = mixed.Table("levels").ConvertAll(row => row.Number("value"));
        Assert.Equal(5, first[0] * first[4] / (first[1] * first[3]), 6);
    }

    [Fact]
    public async Task Rows_that_were_reported_at_different_dates_are_one_benchmark()
    {
        const string Reported = "date,from,to,value|1999,A,A,9|1999,A,B,1|1999,A,C,1|2000,B,A,1|2000,B,B,1|2000,B,C,1|2000,C,A,1|"
            + "2000,C,B,1|2000,C,C,1";
        using var study = await RunAsync("values: levels", "{kind: benchmark, file: other.csv}", Totals, Reported);

        var first = study.Table("levels").ConvertAll(row => row.Number("value"));
        Assert.Equal(9, first[0] * first[4] / (first[1] * first[3]), 6);
    }

    [Fact]
    public async Task A_later_benchmark_revises_the_periods_that_it_serves()
    {
        const string Reference = "{kind: benchmark, file: other.csv}";
        using var before = await RunAsync("values: levels", Reference, Totals, string.Join('|', Benchmarks.Split('|').Take(4)));
        using var after = await RunAsync("values: levels", Reference, Totals, Benchmarks);

        var revision = Assert.Single(new StudyComparison(before.Plan, before, after.Plan, after).Changes().Revisions);

        Assert.Equal(("2004", "benchmark"), (revision.Period, Assert.Single(revision.OtherInputs)));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    public async Task A_benchmark_from_after_a_period_is_pointed_out(int lines)
    {
        var benchmarks = string.Join('|', Benchmarks.Replace("2000", "2002").Split('|').Take(lines));
        using var study = await RunAsync("values: levels", "{kind: benchmark, file: other.csv}", Totals, benchmarks);

        Assert.Contains(
            study.Plan.NoticesOf(NoticeKind.Warning), text => text.Contains("of 2002, also serves 2002,", StringComparison.Ordinal));
    }

    private static async Task<SolvedStudy> RunAsync(string data, string references, string totals, string other = "")
    {
        var study = await SolvedStudy.RunAsync(
            $"data: {{totals: t.csv, {data}}}\nsweep: {{generators: local, references: [{references}]}}",
            analysis: false,
            ("t.csv", totals.Replace('|', '\n')),
            ("other.csv", other.Replace('|', '\n')));
        try
        {
            await study.ExportAsync(study.Options with { Levels = true, Couplings = true });
            return study;
        }
        catch
        {
            study.Dispose();
            throw;
        }
    }
}
