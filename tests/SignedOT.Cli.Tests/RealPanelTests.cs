namespace SignedOT.Cli.Tests;

/// <summary>The expected means are from an independent NumPy statement of the model, to four decimals.</summary>
public sealed class RealPanelTests : CommandTest
{
    private List<Dictionary<string, string>> _solves = [];

    [Fact]
    public async Task The_papers_model_on_the_banking_panel()
    {
        await SolveAsync("banking/paper.yaml", rows: 2037);

        AssertScores(1.0752, 0.5339, "laplacian", "uniform", epsilon: 1);
        AssertScores(3.7104, 0.1656, "path", "uniform", epsilon: 0.1);
        AssertScores(1.0688, 0.5386, "half", "uniform", epsilon: 10_000);
    }

    [Fact]
    public async Task References_on_the_banking_panel_beside_maximum_entropy()
    {
        var result = await SolveAsync("banking/study.yaml", rows: 582);

        AssertScores(0.7401, 0.7692, "local", "size");
        AssertScores(0.6969, 0.7981, "half", "gravity");
        AssertScores(0.6925, 0.8012, "complete", "gravity");
        Assert.Contains("max-entropy", result.Output);
    }

    [Fact]
    public async Task On_the_banking_panel_a_learned_reference_beats_maximum_entropy_and_its_error_bars_hold()
    {
        File.Copy(Prerequisite.SharedData("banking/flows.csv"), Box["flows.csv"]);
        Box.Write("study.yaml", """
            data: {flows: flows.csv, values: levels}
            model: {self_flows: forbid}
            sweep: {generators: local, references: learned}
            uncertainty: {level: 0.8}
            """);

        await SucceedAsync("run study.yaml --out out --no-report");

        var (learned, usual) = ReadTable("out/scores.csv") is [var first, var second] ? (first, second) : default;
        Assert.Equal(0.381, Number(usual["levels_wape"]), 6e-4);
        Assert.InRange(Number(learned["wape"]) / Number(usual["wape"]), 0.85, 0.92);
        Assert.InRange(Number(learned["levels_wape"]) / Number(usual["levels_wape"]), 0.55, 0.72);
        Assert.All(["large", "middling", "small"], size => Assert.InRange(Number(learned[$"coverage_{size}"]), 0.75, 0.9));
    }

    [Fact]
    public async Task The_trade_panel()
    {
        await SolveAsync("trade/study.yaml", rows: 120);

        AssertScores(0.8181, 0.7422, "local", "size");
        AssertScores(0.5482, 0.9177, "local", "gravity");
    }

    [Fact]
    public async Task The_input_output_tables()
    {
        await SolveAsync("input-output/study.yaml", rows: 22);

        AssertScores(0.5895, 0.8584, "local", "benchmark");
    }

    [Fact]
    public async Task A_panel_with_gaps_runs_from_the_study_that_init_writes()
    {
        await SucceedAsync("init", Prerequisite.SharedData("banking/flows-with-gaps.csv"));

        await SucceedAsync("run study.yaml --out out");

        Assert.InRange(ReadTable("out/solves.csv").Where(row => row["wape"] != "").Average(row => Number(row["wape"])), 0.5, 1);
    }

    private async Task<ProcessResult> SolveAsync(string study, int rows)
    {
        var result = await SucceedAsync("run --out out", Prerequisite.SharedData(study));
        _solves = ReadTable("out/solves.csv");
        Assert.Equal(rows, _solves.Count);
        return result;
    }

    private void AssertScores(double wape, double cosine, string generator, string reference, double epsilon = 1)
    {
        var rows = _solves.FindAll(row =>
            row["generator"] == generator && row["reference"] == reference && Math.Abs((Number(row["epsilon"]) / epsilon) - 1) < 1e-9);
        Assert.Equal(wape, rows.Average(row => Number(row["wape"])), 6e-5);
        Assert.Equal(cosine, rows.Average(row => Number(row["cosine"])), 6e-5);
    }
}
