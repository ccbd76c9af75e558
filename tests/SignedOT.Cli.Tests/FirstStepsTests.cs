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
    public async Task The_manuals_first_table_goes_from_init_to_a_report()
    {
        Box.Write("totals.csv", FirstTable().Match(Read(InRepository("docs/getting-started.md"))).Groups[1].Value);

        await SucceedAsync("init totals.csv");
        await SucceedAsync("run study.yaml --out results");

        Assert.Contains("<html", Read("results/report.html"));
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
    private static partial Regex FirstTable();

    [GeneratedRegex("^  ([a-z]+)", RegexOptions.Multiline)]
    private static partial Regex Listed();

    [GeneratedRegex("^  (--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex Flags();
}
