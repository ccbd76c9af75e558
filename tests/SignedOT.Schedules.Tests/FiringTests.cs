using SignedOT.Schedules.Tests.Rigs;

namespace SignedOT.Schedules.Tests;

public sealed class FiringTests : IAsyncDisposable
{
    private const string EverySecond = "* * * * * ?";

    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task Two_replicas_fire_each_time_once_and_either_carries_on_alone()
    {
        await using var postgres = await PostgresServer.CreateAsync();
        using var receiver = new Receiver();
        string[] options = ["--database", postgres.ConnectionString, "--webhook", receiver.Url];
        using var first = await Server.StartAsync(_box, options);
        using var second = await Server.StartAsync(_box, options);
        second.StartWorker();
        await first.PutAsync(new Panel(3).Csv);
        await first.AddAsync("often", "*/2 * * * * ?", keep: 100);

        await Server.UntilAsync(() => second.HistoryAsync("often"), runs => runs.Count >= 4);
        await second.Schedules.PauseAsync("often");
        var runs = await Server.UntilAsync(() => first.HistoryAsync("often"), runs => runs.TrueForAll(run => run.EndTime is not null));

        Assert.All(runs, run => Assert.Equal((RunState.Succeeded, 0), (run.State, run.DueTime.Seconds % 2)));
        Assert.Distinct(runs.Select(run => run.DueTime));
        Assert.All(runs.Zip(runs.Skip(1)), pair => Assert.True(pair.First.EndTime <= pair.Second.StartTime));
        var announced = new List<int>();
        while (announced.Count < runs.Count)
        {
            announced.Add((int)(await receiver.NextAsync())["run"]!["number"]!);
        }

        Assert.Equal(runs.Select(run => run.Number), announced.Order());
        var log = (first.Process.Error + second.Process.Error).Split('\n');
        Assert.Equal(runs.Count, log.Count(line => line.Contains("was submitted", StringComparison.Ordinal)));

        await first.Process.StopAsync(Signal.Kill);
        await second.PutAsync(new Panel(4).Csv);
        await second.AddAsync("often", EverySecond, keep: 1);
        await second.Schedules.ResumeAsync("often");
        await Server.UntilAsync(() => second.HistoryAsync("often"), now => now[0].Number > runs.Count);
        Assert.Equal(2, (await second.Schedules.GetAsync("often")).LastGoodRun.Datasets[0].DatasetVersion);
        await second.Schedules.RemoveAsync("often");
        Assert.Empty(await second.Schedules.ListAsync());
    }

    [Fact]
    public async Task Times_missed_in_an_outage_make_one_run()
    {
        using (var server = await Server.StartAsync(_box))
        {
            await server.PutAsync(new Panel(3).Csv);
            await server.AddAsync("yearly", "0 0 0 1 1 ? 2020-2024,2099");
            await server.Process.StopAsync(Signal.Kill);
        }

        // The store as an outage since 2019 would have left it. A real one, of seconds, would race with the kill above.
        var first = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
        await Server.EditStoreAsync(_box, "UPDATE schedules SET due = $1", first.ToUnixTimeMilliseconds());
        using var restarted = await Server.StartAsync(_box);
        restarted.StartWorker();
        var schedule = await Server.UntilAsync(() => restarted.Schedules.GetAsync("yearly"), now => now.LastGoodRun is not null);

        Assert.Equal(2099, Assert.Single(schedule.NextTimes).ToDateTimeOffset().Year);
        Assert.Equal(first, Assert.Single(await restarted.HistoryAsync("yearly")).DueTime.ToDateTimeOffset());
    }

    [Fact]
    public async Task A_run_waits_for_the_one_before_even_across_a_restart_and_then_reads_the_latest_data()
    {
        using (var server = await Server.StartAsync(_box))
        {
            await server.PutAsync(new Panel(3).Csv);
            await server.AddAsync("eager", EverySecond);

            // With no worker the first run cannot end, while further times pass.
            var runs = await Server.UntilAsync(() => server.HistoryAsync("eager"), runs => runs is [{ StudyId.Length: > 0 }, _]);
            await Server.UntilAsync(
                () => server.Schedules.GetAsync("eager"), now => now.NextTimes[0].Seconds > runs[1].DueTime.Seconds + 2);
            Assert.Equal(2, (await server.Schedules.TriggerAsync("eager")).Number);
            (await _box.RunAsync("schedule", "pause", "eager")).Expect(0);
            Assert.Equal([RunState.Running, RunState.Waiting], (await server.HistoryAsync("eager")).Select(run => run.State));
            await server.PutAsync(new Panel(4).Csv);
            await server.Process.StopAsync(Signal.Kill);
        }

        using var restarted = await Server.StartAsync(_box);
        restarted.StartWorker();
        var second = await restarted.EndOfAsync(await restarted.Schedules.RunAsync("eager", 2));

        Assert.Equal(["1985Q4"], second.Changes.AddedPeriods);
        Assert.Matches("eager .* paused +2 succeeded", (await _box.RunAsync("schedule", "list")).Expect(0).Output);
        (await _box.RunAsync("schedule", "resume", "eager")).Expect(0);
        await Server.UntilAsync(() => restarted.Schedules.GetAsync("eager"), now => now.LastGoodRun.Number > 2);
        (await _box.RunAsync("schedule", "remove", "eager")).Expect(0);
        Assert.Contains(
            "no schedule 'eager'", (await _box.RunAsync("schedule", "trigger", "eager")).Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_schedule_added_to_a_store_runs_once_it_is_served_and_keeps_its_own_files()
    {
        _box.Write("totals.csv", new Panel(3).Csv);
        _box.Write("study.yaml", Panel.Study.Replace("dataset:totals", "totals.csv", StringComparison.Ordinal));
        Task<ProcessResult> AddAsync(string cron) =>
            _box.RunAsync("schedule", "add", "s", "study.yaml", "--cron", cron, "--store", "cluster");

        Assert.Contains("no time that is still to come", (await AddAsync("0 0 30 2 *")).Expect(2).Error, StringComparison.Ordinal);
        Assert.Contains("reads no dataset", (await AddAsync(EverySecond)).Expect(0).Error, StringComparison.Ordinal);
        Assert.Contains("--replace", (await AddAsync("@daily")).Expect(2).Error, StringComparison.Ordinal);
        File.Delete(_box["totals.csv"]);

        using var server = await Server.StartAsync(_box);
        server.StartWorker();
        var first = (await Server.UntilAsync(() => server.Schedules.GetAsync("s"), now => now.LastGoodRun is not null)).LastGoodRun;
        await server.Schedules.PauseAsync("s");
        await server.RunAsync("s");

        // Deleting a study frees every blob that nothing holds.
        await server.Client.DeleteAsync(first.StudyId, Server.Cancellation);
        Assert.Null((await server.Schedules.GetAsync("s")).LastGoodRun);
        Assert.Equal(RunState.Succeeded, (await server.RunAsync("s")).State);
    }
}
