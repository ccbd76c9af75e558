using System.Text.RegularExpressions;

namespace SignedOT.Cli.Tests;

public sealed partial class FirstStepsTests : CommandTest
{
    [Fact]
    public async Task A_sample_runs_and_is_not_overwritten_by_accident()
    {
        Assert.Contains("signedot run demo/study.yaml", (await SucceedAsync("sample demo --entities 12 --periods 16 --seed 3")).Output);

        Assert.Contains("12 entities, 15 periods", (await SucceedAsync("run demo/study.yaml --out results")).Error);
        await ExpectAsync(2, "sample demo");
        await SucceedAsync("sample demo --force");
    }

    [Fact]
    public async Task The_manuals_first_tables_go_from_init_to_exposures_error_bars_and_a_stress_test()
    {
        var tables = CsvBlock().Matches(Read(InRepository("docs/getting-started.md")));
        Box.Write("totals.csv", tables[0].Groups[1].Value);
        Box.Write("banks.csv", tables[1].Groups[1].Value);

        await SucceedAsync("init totals.csv");
        Box.Write("study.yaml", Read("study.yaml").Replace("# entities: entities.csv", "entities: banks.csv", StringComparison.Ordinal)
            + "stress: {models: [cascade], draws: 100}");
        await SucceedAsync("run study.yaml --out results --levels --couplings --generator local");

        Assert.Contains("<html", Read("results/report.html"));
        Assert.Equal(520, ReadTable("results/levels.csv").Take(5).Sum(row => Number(row["value"])), 6);
        Assert.Contains(ReadTable("results/couplings.csv"), row => Number(row["low"]) < Number(row["high"]));
        Assert.Contains(ReadTable("results/stress.csv"), row => Number(row["loss_high"]) > 0);
    }

    [Fact]
    public async Task Init_and_plan_say_what_they_read_and_plan_writes_it_out()
    {
        Box.Write("moves_2018.csv", "Destination,Arvia,=B\nArvia,,528\n=B,570,\n");
        Box.Write("moves_2019.csv", "Destination,Arvia,=B\nArvia,,530\n=B,575,\n");

        Assert.Contains("for example, 2018: =B to Arvia, 528", (await SucceedAsync("init moves_*.csv")).Output);
        Assert.Contains("to: the rows, labelled in 'Destination'", (await SucceedAsync("plan study.yaml --tidy read.csv")).Output);

        Assert.Equal("period,from,to,value\n2018,'=B,Arvia,528\n2018,Arvia,'=B,570\n2019,'=B,Arvia,530\n2019,Arvia,'=B,575\n",
            Read("read.csv"));
        await ExpectAsync(2, "plan study.yaml --tidy moves_2018.csv");
    }

    [Fact]
    public async Task Every_command_has_examples_and_the_manual_names_it_and_its_flags()
    {
        var manual = Read(InRepository("docs/commands.md"));
        var commands = Listed().Matches((await SucceedAsync("--help")).Output.Split("Commands:")[1].Split("Examples:")[0]);

        Assert.True(commands.Count >= 15);
        foreach (var command in commands.Select(match => match.Groups[1].Value))
        {
            var help = (await SucceedAsync($"{command} --help")).Output;
            Assert.Contains($"Examples:\n  signedot {command}", help);
            Assert.Contains($"`{command}", manual);
            Assert.All(Flags().Matches(help), flag => Assert.Contains(flag.Groups[1].Value, manual));
        }
    }

    [GeneratedRegex("```csv\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CsvBlock();

    [GeneratedRegex("^  ([a-z]+)", RegexOptions.Multiline)]
    private static partial Regex Listed();

    [GeneratedRegex("^  (--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex Flags();
}
