using System.Globalization;

namespace SignedOT.Cluster.Tests.Faults;

public sealed class StoreFaultTests
{
    [Fact]
    public async Task PostgreSQL_crashes_in_mid_study_and_the_coordinator_is_not_ready_until_it_is_back()
    {
        await using var postgres = await PostgresServer.CreateAsync();
        await using var cluster = ProcessCluster.On(postgres.ConnectionString);
        var monitor = $"http://127.0.0.1:{Machine.FreePort()}";
        await cluster.Box.StartCoordinatorAsync([.. cluster.CoordinatorArguments()[1..], "--monitor", monitor]);
        cluster.StartWorker("only");
        var id = await cluster.BeginAsync(Panels.Long());
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<bool> IsOkAsync(string path) => (await http.GetAsync($"{monitor}/{path}", Limit)).IsSuccessStatusCode;

        await postgres.StopAsync(crash: true);
        await UntilAsync(() => IsOkAsync("readyz"), ready => !ready);
        Assert.True(await IsOkAsync("healthz"));
        await postgres.StartAsync();

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        await UntilAsync(() => IsOkAsync("readyz"), ready => ready);
    }

    [Fact]
    public async Task A_job_that_was_stranded_outside_every_window_does_not_keep_its_batch_for_ever()
    {
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        var id = await cluster.SubmitAsync(Panels.Tiny(2));
        await UntilAsync(() => cluster.Store.CountAsync("batches"), count => count > 0);

        // What is left where an outage interrupts the firing of a recovered job: its name, and no trigger that will ever fire.
        await cluster.Store.ExecuteAsync($"""
            INSERT INTO qrtz_job_details
                (sched_name, job_name, job_group, job_class_name, is_durable, is_nonconcurrent, is_update_data, requests_recovery)
            SELECT 'signedot-{Wire.ProtocolVersion}', concat_ws('/', study, run, stage, position), 'work',
                'SignedOT.Coordinator.Dispatch.BatchJob, SignedOT.Coordinator', false, false, false, true
            FROM batches
            """);
        cluster.AddWorker();

        await cluster.AssertSolvedAsync(Panels.Tiny(2), id);
    }

    [Fact]
    public async Task SQLite_cannot_write_for_a_while_and_the_study_says_so_and_carries_on()
    {
        var prlimit = Machine.FindProgram("prlimit");
        Prerequisite.Require(prlimit is not null, "prlimit is not installed.");
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Sqlite);

        // With the signal ignored, a write past the limit on a file's size fails just as one to a full disk does.
        var coordinator = cluster.Box.StartProgram(
            "sh", ["-c", "trap '' XFSZ; exec \"$@\"", "sh", Sandbox.Program, .. cluster.CoordinatorArguments()]);
        await coordinator.WaitForLineAsync("Listening on");
        cluster.StartWorker("only");
        var id = await cluster.BeginAsync(Panels.Long());
        async Task LimitFilesAsync(string bytes) => (await cluster.Box
            .StartProgram(prlimit!, "--pid", coordinator.Id.ToString(CultureInfo.InvariantCulture), $"--fsize={bytes}:")
            .WaitForExitAsync()).Expect(0);

        coordinator.Send(Signal.Freeze);
        await LimitFilesAsync("1");
        coordinator.Send(Signal.Wake);
        await cluster.Client.UntilAsync(id, study => study.Waiting?.Reason == WaitReason.Store);
        await Assert.ThrowsAsync<ClusterException>(() => cluster.Client.SubmitAsync(Panels.Tiny(2), Limit));
        await LimitFilesAsync("unlimited");

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        Assert.Equal(1, await cluster.Store.CountAsync("studies"));
    }

    [Fact]
    public async Task PostgreSQL_reports_a_full_disk_for_a_while_and_the_study_says_so_and_carries_on()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres);
        await cluster.StartCoordinatorAsync();

        // It fails the last statement of the transaction, when the results and the counts are already written.
        await cluster.Store.ExecuteAsync("""
            CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN RAISE disk_full USING MESSAGE = ''No space left on device''; END';
            CREATE TRIGGER disk_full BEFORE DELETE ON batches FOR EACH ROW EXECUTE FUNCTION refuse()
            """);
        cluster.StartWorker("only");
        var id = (await cluster.Client.SubmitAsync(Panels.Staged(), Limit)).Id;

        var stuck = await cluster.Client.UntilAsync(id, study => study.Waiting?.Reason == WaitReason.Store);
        Assert.Contains("No space left on device", stuck.Waiting.Message, StringComparison.Ordinal);
        Assert.Equal(0, stuck.Tasks.Solved + await cluster.Store.CountAsync("results"));
        await cluster.Store.ExecuteAsync("DROP TRIGGER disk_full ON batches");

        await cluster.AssertNothingLostAsync(Panels.Staged(), id);
    }
}
