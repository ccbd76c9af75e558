using System.Text.Json.Nodes;
using SignedOT.Schedules.Tests.Rigs;

namespace SignedOT.Schedules.Tests;

public sealed class ReestimationTests : IAsyncDisposable
{
    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task Forty_years_are_solved_once_and_then_only_what_is_new_or_revised()
    {
        using var server = await Server.StartAsync(_box);
        server.StartWorker();
        _box.Write("study.yaml", Panel.Study);
        (await _box.RunAsync("dataset", "put", "totals", _box.Write("totals.csv", new Panel(160).Csv))).Expect(0);
        var added = await _box.RunAsync("schedule", "add", "nightly", "study.yaml", "--cron", "30 2 29 2 *", "--time-zone", "Asia/Tokyo");
        Assert.Matches(@"(  \w{3} \d{4}-02-29 02:30:00 \+09:00\n){3}$", added.Expect(0).Output);
        Assert.Equal("Solved 159 of 159 periods: 1985Q2 to 2024Q4.", (await server.RunAsync("nightly")).Summary[0]);

        await server.PutAsync(new Panel(161).Csv);
        var appended = await server.RunAsync("nightly");

        // For each period: two solves and its statistics. For the whole: the change points, and the shocks.
        Assert.Equal(["Solved 1 of 160 periods: 2025Q1.", "Added: 2025Q1."], appended.Summary.Take(2));
        Assert.Equal((3 + 2, 3 * 159), (appended.Tasks.Solved, appended.Tasks.Reused));
        await AssertEqualToFreshRunAsync(new Panel(161), "appended");

        var revision = new Panel(161) { Revised = "2008Q3" };
        await server.PutAsync(revision.Csv);
        var told = (await _box.RunAsync("schedule", "trigger", "nightly", "--wait")).Expect(0).Output;

        Assert.Contains("on totals@3", told, StringComparison.Ordinal);
        Assert.Contains("Solved 2 of 160 periods: 2008Q3 to 2008Q4.", told, StringComparison.Ordinal);
        Assert.Matches("Revised 2008Q3: 2 totals changed, and most of all the total out of 'B2' went from .* gross flow went from", told);
        Assert.Equal((2 * 3) + 2, (await server.Schedules.RunAsync("nightly", 3)).Tasks.Solved);
        await AssertEqualToFreshRunAsync(revision, "revised");

        Assert.Equal(0, (await server.RunAsync("nightly")).Tasks.Solved);
    }

    [Fact]
    public async Task A_bad_upload_fails_its_run_and_nothing_else()
    {
        using var server = await Server.StartAsync(_box);
        server.StartWorker();
        await server.PutAsync(new Panel(4).Csv);
        await server.AddAsync("nightly", keep: 1);
        Assert.Contains("has no results", (await ExportAsync("none")).Expect(1).Error, StringComparison.Ordinal);
        var good = await server.RunAsync("nightly");

        await server.PutAsync(new Panel(4).Csv + "1986Q1,B0,plenty,5\n");
        await server.RunAsync("nightly");
        var told = (await _box.RunAsync("schedule", "trigger", "nightly", "--wait")).Expect(1).Output;

        Assert.Matches("(?s)failed at .* on totals@2.*line 26.*'plenty'", told);
        Assert.Contains(
            "Run 3 failed, so these are the results of run 1", (await ExportAsync("kept")).Expect(0).Error, StringComparison.Ordinal);
        await Server.UntilAsync(() => server.HistoryAsync("nightly"), runs => runs.Select(run => run.Number).SequenceEqual([1, 3]));

        await server.PutAsync(new Panel(5, Banks: 7).Csv);
        var mended = await server.RunAsync("nightly");

        Assert.Contains("Every period must be solved again: the entity 'B6' is new, which changes the basis.", mended.Summary);
        await Server.UntilAsync(() => server.HistoryAsync("nightly"), runs => runs is [{ Number: 4 }]);
        Assert.NotEqual(good.StudyId, mended.StudyId);
        Assert.Equal(mended.StudyId, (await server.Client.ListAsync(Server.Cancellation).SingleAsync(Server.Cancellation)).Id);
        var history = JsonNode.Parse((await _box.RunAsync("schedule", "history", "nightly", "--json")).Expect(0).Output)!;
        Assert.Equal("totals@3", (string?)history[0]!["datasets"]![0]);
    }

    [Fact]
    public async Task Totals_that_cannot_be_met_fail_their_run_unless_the_schedule_began_with_them()
    {
        // Without self-flows, each of two banks must borrow just what the other lends.
        const string Study = """
            data: {totals: "dataset:totals", values: changes}
            model: {self_flows: forbid}
            """;
        static string Totals(params bool[] feasible) => "period,entity,out,in\n" + string.Concat(
            feasible.Select((can, index) => $"{index + 1},A,{30 + index},{(can ? 5 : 3)}\n{index + 1},B,5,{(can ? 30 : 32) + index}\n"));
        using var server = await Server.StartAsync(_box);
        server.StartWorker();
        await server.PutAsync(Totals(false));
        await server.AddAsync("nightly", keep: 1, study: Study);
        Assert.Equal(RunState.Failed, (await server.RunAsync("nightly")).State);

        await server.PutAsync(Totals(false, true));
        Assert.Equal(RunState.Succeeded, (await server.RunAsync("nightly")).State);
        await server.PutAsync(Totals(false, true, true));
        var good = await server.RunAsync("nightly");
        Assert.Equal((RunState.Succeeded, 1), (good.State, good.Unconverged));

        await server.PutAsync(Totals(false, false, true, false));
        var bad = await server.RunAsync("nightly");

        Assert.Equal(RunState.Failed, bad.State);
        Assert.StartsWith("There is no estimate for '2' and '4'", bad.Error, StringComparison.Ordinal);
        Assert.Equal(good.StudyId, (await server.Schedules.GetAsync("nightly")).LastGoodRun.StudyId);
    }

    private Task<ProcessResult> ExportAsync(string folder) =>
        _box.RunAsync("export", "--schedule", "nightly", "--out", folder, "--no-report", "--couplings");

    private async Task AssertEqualToFreshRunAsync(Panel panel, string name)
    {
        _box.Write($"{name}.csv", panel.Csv);
        var study = _box.Write($"{name}.yaml", Panel.Study.Replace("dataset:totals", $"{name}.csv", StringComparison.Ordinal));
        (await _box.RunAsync("run", study, "--out", $"{name}-fresh", "--store", $"{name}-store", "--no-report", "--couplings")).Expect(0);
        (await ExportAsync(name)).Expect(0);

        var tables = Directory.GetFiles(_box[$"{name}-fresh"], "*.csv").Select(path => Path.GetFileName(path)).ToHashSet();
        Assert.Superset(new HashSet<string> { "solves.csv", "bands.csv", "couplings.csv", "modes.csv" }, tables);
        Assert.All(
            tables, table => Assert.Equal(File.ReadAllText(_box[$"{name}-fresh/{table}"]), File.ReadAllText(_box[$"{name}/{table}"])));
    }
}
