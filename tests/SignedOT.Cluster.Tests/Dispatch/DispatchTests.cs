using Grpc.Core;
using SignedOT.Coordinator;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Cluster.Tests.Dispatch;

public sealed class DispatchTests
{
    [Fact]
    public async Task A_task_that_keeps_killing_workers_is_tried_alone_and_fails_while_the_rest_finish()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var bundle = Panels.Tiny(8);
        var study = StudyCompiler.Compile(bundle);
        var poison = SolveStage.Tasks(study.Plan).ElementAt(3).Spec;
        var id = await cluster.SubmitAsync(bundle);
        using var finished = new CancellationTokenSource();
        var fatalSizes = new List<int>();
        async Task ServeAndDieAsync()
        {
            while (true)
            {
                using var worker = new ScriptedWorker(cluster.Host.Addresses[0], hello => hello.Slots = 4);
                Assignment assignment;
                while (!(assignment = await worker.NextAsync(message => message.Assignment, finished.Token)).Tasks
                    .Any(task => TaskSpec.Parser.ParseFrom(task).Equals(poison)))
                {
                    worker.Report(ScriptedWorker.Solve(assignment, study.Blobs));
                }

                fatalSizes.Add(assignment.Tasks.Count);
            }
        }

        var serving = ServeAndDieAsync();
        var failed = await cluster.Client.EndAsync(id);
        await finished.CancelAsync();
        await Assert.ThrowsAsync<RpcException>(() => serving);

        Assert.Equal([8, 8, 1, 1, 1], fatalSizes);
        Assert.Equal((StudyState.Failed, new TaskCounts { Total = 8, Solved = 7, Failed = 1 }), (failed.State, failed.Tasks));
        var failure = Assert.Single(failed.Failures);
        Assert.Equal("5, laplacian, uniform", failure.Task);
        Assert.Contains("The worker scripted was lost", failure.Reason, StringComparison.Ordinal);
        Assert.Equal(failure.Reason, (await Undisturbed.ReadAsync(await cluster.Client.OpenArchiveAsync(id, Limit)))[3].Failure);

        await cluster.Client.UntilWorkersAsync(0);
        cluster.AddWorker();
        await cluster.Client.RetryAsync(id, Limit);
        Assert.Equal(new TaskCounts { Total = 8, Reused = 7, Solved = 1 }, (await cluster.AssertSolvedAsync(bundle, id)).Tasks);
        Assert.Equal(1, (await cluster.Client.WorkersAsync(Limit))[0].TasksDone);
    }

    [Fact]
    public async Task Bad_input_is_never_retried_but_an_error_is()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var blobs = StudyCompiler.Compile(Panels.Tiny(3)).Blobs;
        var id = await cluster.SubmitAsync(Panels.Tiny(3));
        using var worker = new ScriptedWorker(cluster.Host.Addresses[0]);
        var first = await worker.NextAssignmentAsync();
        var report = ScriptedWorker.Solve(first, blobs);
        (report.Tasks[0].Refusal, report.Tasks[1].Error) = ("It makes no sense.\u001b[2J", "A passing trouble.");

        worker.Report(report);
        var second = await worker.NextAssignmentAsync();
        worker.Report(ScriptedWorker.Solve(second, blobs));

        var status = await cluster.Client.EndAsync(id);
        Assert.Equal(first.Tasks[1], Assert.Single(second.Tasks));
        Assert.Equal(new TaskCounts { Total = 3, Solved = 2, Failed = 1 }, status.Tasks);
        Assert.Equal("It makes no sense. [2J", Assert.Single(status.Failures).Reason);
    }

    [Fact]
    public async Task A_broken_worker_fails_no_task_while_a_sound_one_is_connected()
    {
        await using var cluster = await HostedCluster.StartAsync();
        using var broken = new ScriptedWorker(cluster.Host.Addresses[0]);
        await cluster.Client.UntilWorkersAsync(1);
        cluster.AddWorker();
        await cluster.Client.UntilWorkersAsync(2);
        using var finished = new CancellationTokenSource();
        async Task FailEverythingAsync()
        {
            while (await broken.NextAsync(message => message.Assignment, finished.Token) is { } assignment)
            {
                var errors = assignment.Tasks.Select((_, index) => new TaskReport { Index = index, Error = "A library is missing." });
                broken.Report(new AssignmentReport { Assignment = assignment.Id, Last = true, Tasks = { errors } });
            }
        }

        var failing = FailEverythingAsync();
        await cluster.SolveAsync(Panels.Tiny(4));
        await finished.CancelAsync();
        await Assert.ThrowsAsync<RpcException>(() => failing);
    }

    [Fact]
    public async Task A_slow_worker_that_is_alive_keeps_its_tasks_and_its_repeated_reports_do_no_harm()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var bundle = Panels.Tiny(4);
        var id = await cluster.SubmitAsync(bundle);
        using var slow = new ScriptedWorker(cluster.Host.Addresses[0]);
        var report = ScriptedWorker.Solve(await slow.NextAssignmentAsync(), StudyCompiler.Compile(bundle).Blobs);
        cluster.AddWorker(name: "spare");
        for (var beat = 0; beat <= Wire.SilenceLimit / Wire.HeartbeatInterval; beat++)
        {
            await slow.NextAsync(message => message.Heartbeat, Limit);
        }

        report.Tasks.Add(new TaskReport { Index = 0, Refusal = "A second word on one task." });
        report.Tasks.Add(new TaskReport { Index = 99, Refusal = "A word on no task." });
        slow.Report(report);
        slow.Report(report);

        await cluster.AssertSolvedAsync(bundle, id);
        Assert.Equal(0, (await cluster.Client.WorkersAsync(Limit)).Single(worker => worker.Name == "spare").TasksDone);
    }

    [Fact]
    public async Task A_task_that_fits_no_worker_says_so_and_holds_up_no_other()
    {
        await using var cluster = await HostedCluster.StartAsync();
        cluster.AddWorker(memoryBytes: 32 << 20, name: "small");
        var large = Panels.Tiny(2, entities: 2048);
        var id = await cluster.SubmitAsync(large);

        var waiting = (await cluster.Client.UntilAsync(id, study => study.Waiting?.Reason == WaitReason.Memory)).Waiting;
        await cluster.SolveAsync(Panels.Tiny(5));
        cluster.AddWorker(memoryBytes: 1 << 30, name: "large");

        await cluster.AssertSolvedAsync(large, id);
        Assert.Contains("the largest worker has 24 MiB", waiting.Message, StringComparison.Ordinal);
        Assert.Equal([("large", 2L), ("small", 5L)], (await cluster.Client.WorkersAsync(Limit)).Select(w => (w.Name, w.TasksDone)).Order());
    }

    [Fact]
    public async Task A_small_study_overtakes_a_large_one()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var (large, small) = (Panels.Tiny(20_000), Panels.Tiny(3, seed: 1));
        var blobs = StudyCompiler.Compile(large).Blobs;
        var largeId = await cluster.SubmitAsync(large);
        using var worker = new ScriptedWorker(cluster.Host.Addresses[0]);
        var assignment = await worker.NextAssignmentAsync();
        var smallId = await cluster.SubmitAsync(small);
        await UntilAsync(() => cluster.Store.CountAsync($"batches WHERE study = '{smallId}'"), count => count > 0);

        var smallTask = SolveStage.Tasks(StudyCompiler.Compile(small).Plan).First().Spec;
        var batchesFirst = 0;
        for (; !TaskSpec.Parser.ParseFrom(assignment.Tasks[0]).Equals(smallTask); batchesFirst++)
        {
            worker.Report(ScriptedWorker.Solve(assignment, blobs));
            assignment = await worker.NextAssignmentAsync();
        }

        // At most those that the coordinator had claimed already, out of forty or more.
        Assert.InRange(batchesFirst, 1, 6);
        Assert.NotNull((await cluster.Client.UntilAsync(largeId, study => study.Tasks.Solved > 0)).TimeLeft);
    }

    [Fact]
    public async Task Two_hundred_slots_all_get_work_at_once()
    {
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        var workers = Enumerable.Range(0, 50).Select(_ => new ScriptedWorker(cluster.Host.Addresses[0], hello => hello.Slots = 4)).ToList();
        await cluster.Client.UntilWorkersAsync(50);
        var generators = string.Join(", ", Enumerable.Range(1, 100).Select(name => $"{{name: g{name}, kind: path, exponent: {name}e-2}}"));

        // Each task is long enough to be a batch of its own. Nothing solves them.
        await cluster.SubmitAsync(Panels.Bundle(
            $"data: {{totals: totals.csv, values: levels}}\nsweep: {{generators: [{generators}], references: [size]}}",
            Panels.Totals(3, 4096, 0),
            analysis: false));

        await UntilAsync(() => cluster.Client.WorkersAsync(Limit), listed => listed.Sum(worker => worker.BusySlots) == 200);
        workers.ForEach(worker => worker.Dispose());
    }

    [Fact]
    public async Task A_replica_with_no_workers_takes_a_study_and_another_runs_it()
    {
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        await using var other = await CoordinatorHost.StartAsync(
            new() { Listen = ["http://127.0.0.1:0"], Database = cluster.Store.Connection }, Limit);
        using var client = new Client.ClusterClient(new(other.Addresses));
        cluster.AddWorker(name: "elsewhere");

        var id = (await client.SubmitAsync(Panels.Staged(), Limit)).Id;

        await Undisturbed.AssertSameAsync(Panels.Staged(), await client.EndAsync(id), await client.OpenArchiveAsync(id, Limit));
        Assert.Equal("elsewhere", (await client.UntilWorkersAsync(1))[0].Name);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(-1, -1)]
    public async Task A_worker_of_another_version_is_turned_away(int protocolAhead, int numericsAhead)
    {
        await using var cluster = await HostedCluster.StartAsync();
        using var worker = new ScriptedWorker(cluster.Host.Addresses[0], hello =>
        {
            hello.ProgramVersion = "9.9.9";
            hello.ProtocolVersion += protocolAhead;
            hello.NumericsVersion += numericsAhead;
        });

        var refusal = await Assert.ThrowsAsync<RpcException>(worker.NextAssignmentAsync);

        Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
        Assert.Matches($"signedot 9.9.9 .* incompatible with the coordinator's {Wire.ProgramVersion}", refusal.Status.Detail);
        Assert.Equal(protocolAhead < 0, refusal.Trailers.Get(Wire.OutdatedTrailer) is not null);
    }
}
