using SignedOT.Client;

namespace SignedOT.Cluster.Tests.Storage;

/// <summary>Upgrades a live cluster of an earlier release, whose program SIGNEDOT_TEST_RELEASE names. check-upgrade.sh runs it.</summary>
public sealed class UpgradeTests
{
    private const string Scheduled = """
        data: {totals: "dataset:totals", values: levels}
        sweep: {generators: [local], references: [size]}
        analysis: {permutations: 19, reorderings: 0}
        """;

    private static string Release =>
        Environment.GetEnvironmentVariable("SIGNEDOT_TEST_RELEASE") ?? throw new InvalidOperationException("Set SIGNEDOT_TEST_RELEASE.");

    [Theory(Explicit = true)]
    [InlineData(Backend.Sqlite)]
    [InlineData(Backend.Postgres)]
    public async Task A_coordinator_is_replaced_with_a_study_under_way_and_a_schedule(Backend backend)
    {
        await using var cluster = await ProcessCluster.CreateAsync(backend);
        var (old, oldWorker, id) = await StartReleaseAsync(cluster);

        (await old.StopAsync(Signal.Terminate)).Expect(0);
        await cluster.StartCoordinatorAsync();
        Assert.Contains("incompatible", (await oldWorker.WaitForExitAsync()).Expect(1).Error, StringComparison.Ordinal);
        cluster.StartWorker("new");

        await AssertCarriedOnAsync(cluster, id);
    }

    [Fact(Explicit = true)]
    public async Task Replicas_are_rolled_while_the_old_one_goes_on_taking_studies()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres, replicas: 2);
        var (old, oldWorker, underWay) = await StartReleaseAsync(cluster);

        // A new worker may come first, and waits for a replica that it can serve.
        var worker = cluster.StartWorker("new");
        await worker.WaitForLineAsync("Trying again");
        await cluster.StartCoordinatorAsync(1);
        using var newer = new ClusterClient(new([cluster.Addresses[1]]));
        using var older = new ClusterClient(new([cluster.Addresses[0]]));
        var late = (await older.SubmitAsync(Panels.Tiny(5, seed: 7), Limit)).Id;

        // The old replica is even asked to restart a study whose stages it does not know.
        var novel = (await newer.SubmitAsync(Panels.EveryStage(0), Limit)).Id;
        await older.CancelAsync(novel, Limit);
        await older.RetryAsync(novel, Limit);
        await new ScheduleClient(newer, Limit).AddAsync(new() { Name = "novel", Cron = "@yearly" }, Panels.EveryStage(1), replace: false);
        var run = await new ScheduleClient(older, Limit).TriggerAsync("novel");

        await Undisturbed.AssertSameAsync(Panels.Tiny(5, seed: 7), await older.EndAsync(late), await newer.OpenArchiveAsync(late, Limit));
        await Undisturbed.AssertSameAsync(Panels.EveryStage(0), await older.EndAsync(novel), await newer.OpenArchiveAsync(novel, Limit));
        Assert.Equal(RunState.Succeeded, (await EndAsync(newer, run)).State);
        await older.DeleteAsync(late, Limit);
        Assert.False(old.HasExited || oldWorker.HasExited);
        (await old.StopAsync(Signal.Terminate)).Expect(0);
        await cluster.StartCoordinatorAsync(0);

        await AssertCarriedOnAsync(cluster, underWay);
    }

    private static async Task<(ChildProcess Coordinator, ChildProcess Worker, string Id)> StartReleaseAsync(ProcessCluster cluster)
    {
        var box = cluster.Box;
        var coordinator = box.StartProgram(Release, cluster.CoordinatorArguments());
        await coordinator.WaitForLineAsync("Listening on");
        var worker = box.StartProgram(Release, "worker", "--server", cluster.Addresses[0], "--slots", "1");
        box.Write("totals.csv", Panels.Totals(8, 6, 0));
        box.Write("scheduled.yaml", Scheduled);
        await RunReleaseAsync(cluster, "dataset", "put", "totals", "totals.csv");
        await RunReleaseAsync(cluster, "schedule", "add", "often", "scheduled.yaml", "--cron", "0/5 * * * * ?");
        await RunReleaseAsync(cluster, "schedule", "trigger", "often", "--wait");
        return (coordinator, worker, await cluster.BeginAsync(Panels.Long()));
    }

    private static async Task AssertCarriedOnAsync(ProcessCluster cluster, string id)
    {
        var client = cluster.Client;
        var status = await client.EndAsync(id);
        var solves = (await Undisturbed.OutcomesAsync(Panels.Long())).Where(outcome => outcome.Result!.Solve is not null);
        Assert.Equal((StudyState.Succeeded, status.Tasks.Total), (status.State, status.Tasks.Solved + status.Tasks.Reused));
        Assert.Equal(solves, await (await client.OpenArchiveAsync(id, Limit)).ReadStageAsync(0, Limit).ToListAsync(Limit));

        // The clock alone starts the run that sees the new version, and the released client can still follow it.
        cluster.Box.Write("totals.csv", Panels.Totals(9, 6, 0));
        await RunReleaseAsync(cluster, "dataset", "put", "totals", "totals.csv");
        var schedules = new ScheduleClient(client, Limit);
        await UntilAsync(() => schedules.GetAsync("often"), schedule => schedule.LastGoodRun.Periods == 9);
        Assert.DoesNotContain(await schedules.HistoryAsync("often").ToListAsync(Limit), run => run.State == RunState.Failed);
        await RunReleaseAsync(cluster, "export", "--schedule", "often", "--out", "latest");
    }

    private static Task<ScheduleRun> EndAsync(ClusterClient client, ScheduleRun run) =>
        UntilAsync(() => new ScheduleClient(client, Limit).RunAsync(run.Schedule, run.Number), now => now.EndTime is not null);

    private static async Task RunReleaseAsync(ProcessCluster cluster, params string[] arguments) =>
        (await cluster.Box.StartProgram(Release, [.. arguments, "--server", cluster.Addresses[0]]).WaitForExitAsync()).Expect(0);
}
