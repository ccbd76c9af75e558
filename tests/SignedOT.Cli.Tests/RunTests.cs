using System.Text.Json.Nodes;

namespace SignedOT.Cli.Tests;

public sealed class RunTests : CommandTest
{
    private const string Run = "run study.yaml --out out";
    private const string Sized = "sweep: {generators: [path], references: [size]}";

    [Fact]
    public async Task Couplings_match_the_closed_form_and_the_summary_says_where_they_are()
    {
        Box.Write("totals.csv", "period,entity,out,in\n2008,A,6,-3\n2008,B,-9,0\n2008,C,3,3\n");
        Box.Write("study.yaml", "data: {totals: totals.csv, values: changes}");

        var result = await SucceedAsync($"{Run} --couplings");

        // With no cost and no net mass, F[i,j] = (out[i] + in[j]) / n.
        var flows = ReadTable("out/couplings.csv").ToDictionary(row => row["from"] + row["to"], row => Number(row["value"]));
        Assert.Equal(1, flows["AA"], 1e-12);
        Assert.Equal(3, flows["AC"], 1e-12);
        Assert.Equal(-4, flows["BA"], 1e-12);
        Assert.Matches("Results are in out: .*solves.csv", result.Output);
        Assert.All(["bands.csv", "manifest.json", "report.html"], file => Assert.True(File.Exists(Box[$"out/{file}"]), file));
        Assert.DoesNotMatch("[\r\e]", result.Output + result.Error);
    }

    [Fact]
    public async Task A_rerun_solves_nothing_and_a_new_period_is_solved_alone()
    {
        WriteStudy(settings: Sized);
        await SucceedAsync(Run);
        var solves = Read("out/solves.csv");

        Assert.Contains("Nothing solved anew", (await SucceedAsync(Run)).Output);
        Assert.Equal(solves, Read("out/solves.csv"));

        WriteStudy(periods: 5, settings: Sized);
        Assert.Equal(["2005"], (await JsonAsync("plan study.yaml"))["periods_to_solve"]!.AsArray().GetValues<string>());
        Assert.Contains("Periods solved anew: 2005.", (await SucceedAsync(Run)).Output);
        Assert.StartsWith(solves, Read("out/solves.csv"));
    }

    [Fact]
    public async Task A_learned_pattern_is_the_same_on_any_slots_and_plan_says_whether_a_new_period_changes_it()
    {
        const string Sweep = "sweep: {generators: local, references: [{kind: learned, until: 2006}]}";
        const string Quick = "--no-analysis --no-report";
        WriteStudy(periods: 6, settings: Sweep);
        await SucceedAsync($"{Run} {Quick} --slots 1");
        await SucceedAsync($"run study.yaml --out other {Quick} --slots 3 --store elsewhere");
        Assert.Equal(Read("out/patterns.csv"), Read("other/patterns.csv"));

        WriteStudy(periods: 7, settings: Sweep);
        var frozen = await JsonAsync("plan study.yaml --no-analysis");
        WriteStudy(periods: 7, settings: Sweep.Replace(", until: 2006", "", StringComparison.Ordinal));
        var moving = await JsonAsync("plan study.yaml --no-analysis");

        Assert.Equal(["2007"], frozen["periods_to_solve"]!.AsArray().GetValues<string>());
        Assert.Equal(["learned"], frozen["changes"]!["kept_patterns"]!.AsArray().GetValues<string>());
        Assert.Contains("leaves its pattern alone", (string?)frozen["learning"]![0]);
        Assert.Equal(6, moving["periods_to_solve"]!.AsArray().Count);
        Assert.Contains("A new period changes its pattern", (string?)moving["learning"]![0]);
    }

    [Fact]
    public async Task Flags_choose_what_is_written_and_export_writes_the_same_later()
    {
        const string Filters = "--no-report --couplings --entities --period 2003..2004 --generator path --epsilon 10";
        WriteStudy(settings: "sweep: {generators: [path, local], epsilon: [1, 10]}");

        await SucceedAsync($"{Run} --no-analysis {Filters}");

        Assert.Equal(
            [("2003", "path", 10.0), ("2004", "path", 10.0)],
            ReadTable("out/solves.csv").Select(row => (row["period"], row["generator"], Number(row["epsilon"]))));
        Assert.Equal(2 * 6, ReadTable("out/entities.csv").Count);
        Assert.All(["report.html", "modes.csv"], file => Assert.False(File.Exists(Box[$"out/{file}"]), file));

        var id = (await JsonAsync("list"))[0]!["id"];
        await SucceedAsync($"export {id} --out again {Filters}");
        Assert.Equal(Read("out/couplings.csv"), Read("again/couplings.csv"));
        await SucceedAsync($"export {id} --out columns --format parquet --no-report");
        Assert.StartsWith("PAR1", Read("columns/solves.parquet"));
        await SucceedAsync($"export {id} --out matrices --format npy --band rows-4 --no-report");
        Assert.Contains("NUMPY", Read("matrices/couplings.npy"));
    }

    [Fact]
    public async Task An_unconverged_solve_is_marked_and_makes_the_exit_code_1_while_the_rest_finish()
    {
        WriteStudy(entities: 20, settings: "model: {max_iterations: 1}\nsweep: {generators: [path], references: [uniform, size]}");

        var result = await ExpectAsync(1, Run);

        Assert.All(ReadTable("out/solves.csv"), row => Assert.Equal(row["reference"] == "uniform", bool.Parse(row["converged"])));
        Assert.Contains("converge", result.Output);
        Assert.DoesNotContain("NaN", Read("out/solves.csv") + Read("out/bands.csv"));
    }

    [Fact]
    public async Task An_infeasible_period_names_its_entities_and_the_amount()
    {
        // Each can deal only with the other, so one's lending must be the other's borrowing. In 2009 it is 37 more.
        Box.Write("totals.csv", "period,entity,out,in\n2008,Alfa,5,2\n2008,Bravo,2,5\n2009,Alfa,42,39\n2009,Bravo,2,5\n");
        Box.Write("study.yaml", "data: {totals: totals.csv, values: changes}\nmodel: {self_flows: forbid}");

        var result = await ExpectAsync(1, Run);

        Assert.Matches("2009.*Alfa.*37", result.Output);
        Assert.Equal([true, false], ReadTable("out/solves.csv").Select(row => bool.Parse(row["converged"])));
    }

    [Fact]
    public async Task The_locale_and_the_time_zone_change_nothing()
    {
        WriteStudy(settings: "sweep: {references: [size], epsilon: [0.5, 1500]}");
        await SucceedAsync("run study.yaml --out plain --store one --couplings --epsilon 0.5");

        Box.Environment["LC_ALL"] = Box.Environment["LANG"] = "tr_TR.UTF-8";
        Box.Environment["TZ"] = "Pacific/Kiritimati";
        await SucceedAsync("run study.yaml --out local --store two --couplings --epsilon 0.5");

        Assert.All(Directory.GetFiles(Box["plain"], "*.csv"), file => Assert.Equal(Read(file), Read($"local/{Path.GetFileName(file)}")));
        var submitted = (DateTimeOffset)(await JsonAsync("list --store two"))[0]!["submitted"]!;
        Assert.InRange(submitted, DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1));
    }

    [Fact]
    public async Task Plan_counts_the_work_and_creates_nothing()
    {
        WriteStudy(settings: "sweep: {generators: [path, local], epsilon: [1, 2, 3, 4, 5]}");

        var plan = await JsonAsync("plan study.yaml --no-analysis");

        Assert.Equal((6, 30, 6, 0), ((int)plan["rows"]!, (int)plan["solves"]!, (int)plan["tasks"]!, (int)plan["stored_tasks"]!));
        Assert.Matches(@"Periods +3: 2002 to 2004(.|\n)*Memory per task +up to \d", (await SucceedAsync("plan study.yaml")).Output);
        Assert.Empty(Directory.GetDirectories(Box.Path));
    }

    [Fact]
    public async Task Control_characters_in_a_name_never_reach_the_terminal()
    {
        WriteStudy(settings: "sweep: {generators: [{name: \"g\\e[2J\", kind: path}]}", name: "\"a\\e]0;b\\a\\u202e\"");

        ProcessResult[] results = [await SucceedAsync(Run), await SucceedAsync("list"), await SucceedAsync("plan study.yaml")];

        Assert.All(results, result => Assert.DoesNotMatch("[\e\a\u202e]", result.Output + result.Error));
        Assert.Contains(@"a\x1b]0;b\x07\u202e", results[1].Output);
        var json = (await SucceedAsync("list --json")).Output;
        Assert.DoesNotMatch("[\e\a\u202e]", json);
        Assert.Equal("a\e]0;b\a\u202e", (string?)JsonNode.Parse(json)![0]!["name"]);
    }
}
