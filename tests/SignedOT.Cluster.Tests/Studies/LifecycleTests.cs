using Google.Protobuf;
using Grpc.Core;
using SignedOT.Studies;
using StudyCalls = SignedOT.Protocol.StudyService.StudyServiceClient;

namespace SignedOT.Cluster.Tests.Studies;

public sealed class LifecycleTests
{
    public static TheoryData<Backend> Backends => [Backend.Sqlite, Backend.Postgres];

    [Theory, MemberData(nameof(Backends))]
    public async Task A_study_waits_for_a_worker_and_says_so_and_is_safe_to_submit_again(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        var bundle = Panels.Staged();
        var ids = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => cluster.SubmitAsync(bundle)));
        var id = Assert.Single(ids.Distinct());
        var waiting = await cluster.Client.UntilAsync(id, study => study.Waiting is not null);
        var backlog = await cluster.Client.BacklogAsync(Limit);

        cluster.AddWorker(slots: 2);
        var first = await cluster.AssertSolvedAsync(bundle, id);
        var again = await cluster.SolveAsync(bundle);

        Assert.Equal(WaitReason.NoWorkers, waiting.Waiting.Reason);
        Assert.True(backlog is { RunningStudies: 1, Tasks: >= 24, Seconds: > 0, Slots: 0 }, backlog.ToString());
        Assert.Equal((0, 1), (first.Tasks.Reused, first.Progress));
        Assert.Equal((id, 0), (again.Id, again.Tasks.Solved));
        Assert.Equal(first.Tasks.Total, Assert.Single(await cluster.Client.WorkersAsync(Limit)).TasksDone);
        Assert.Equal(new Backlog { Workers = 1, Slots = 2 }, await cluster.Client.BacklogAsync(Limit));
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Thousands_of_tasks_are_planned_in_chunks_shared_by_workers_and_read_in_pages(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        cluster.AddWorker();
        cluster.AddWorker();
        await cluster.Client.UntilWorkersAsync(2);

        var status = await cluster.SolveAsync(Panels.Tiny(5000));
        var stored = await cluster.Client.FindStoredAsync(StudyCompiler.Compile(Panels.Tiny(5002)).Plan, Limit);

        var workers = await cluster.Client.WorkersAsync(Limit);
        Assert.All(workers, worker => Assert.True(worker.TasksDone > 0));
        Assert.Equal(5000, workers.Sum(worker => worker.TasksDone));
        Assert.Equal((0, 4999), (Assert.Single(status.NewPeriods).First, status.NewPeriods[0].Last));
        Assert.Equal((5002, 5000), (stored.Tasks, stored.Stored));
        Assert.Equal([5000, 5001], stored.NewPeriods);
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Tasks_with_the_same_key_each_get_the_result_and_none_counts_as_reused(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        cluster.AddWorker();
        var totals = string.Concat(Enumerable.Range(1, 3000).Select(period => $"{period},A,1,2\n{period},B,2,1\n"));

        var status = await cluster.SolveAsync(
            Panels.Bundle("data: {totals: totals.csv, values: changes}", $"period,entity,out,in\n{totals}", false));

        Assert.Equal(new TaskCounts { Total = 3000, Solved = 3000 }, status.Tasks);
        Assert.Equal(1, await cluster.Store.CountAsync("results"));
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Inputs_larger_than_a_message_reach_the_worker_and_come_back(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        cluster.AddWorker(memoryBytes: 128 << 20);
        var bundle = Panels.WithCosts(800);

        var archive = await cluster.Client.OpenArchiveAsync((await cluster.SolveAsync(bundle)).Id, Limit);

        var part = new ContentHash(archive.Plan.Periods[0].Inputs.Cost.Parts[0]);
        var content = archive.Read(part);
        Assert.True(Math.Min(bundle.Files[0].Content.Length, content.Length) > 4 << 20);
        Assert.Equal(part, ContentHash.Of(content.Span));
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Cancelling_takes_the_work_back_and_a_retry_finishes_it(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        var bundle = Panels.Tiny(5);
        var id = await cluster.SubmitAsync(bundle);
        using (var worker = new ScriptedWorker(cluster.Host.Addresses[0]))
        {
            var assignment = await worker.NextAssignmentAsync();
            Assert.Equal(StudyState.Cancelled, (await cluster.Client.CancelAsync(id, Limit)).State);
            Assert.Equal(assignment.Id, (await worker.NextAsync(message => message.Revocation, Limit)).Assignment);

            // It comes too late, and must not be counted.
            worker.Report(ScriptedWorker.Solve(assignment, StudyCompiler.Compile(bundle).Blobs));
            await UntilAsync(() => cluster.Client.WorkersAsync(Limit), workers => workers[0].State == WorkerState.Idle);
            Assert.Equal(0, await cluster.Store.CountAsync("batches") + await cluster.Store.CountAsync("results"));
        }

        cluster.AddWorker();
        await cluster.Client.RetryAsync(id, Limit);

        await cluster.AssertSolvedAsync(bundle, id);
        Assert.Equal(StudyState.Succeeded, (await cluster.Client.CancelAsync(id, Limit)).State);
        Assert.Equal(5, await cluster.Store.CountAsync("tasks"));
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Deleting_frees_only_what_no_other_study_uses(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        cluster.AddWorker();
        var shorter = await cluster.SolveAsync(Panels.Tiny(6));
        var blobs = await cluster.Store.CountAsync("blobs");
        var longer = await cluster.SolveAsync(Panels.Tiny(9));

        var freed = await cluster.Client.DeleteAsync(longer.Id, Limit);

        Assert.Equal(3, freed.FreedResults);
        Assert.Equal(blobs, await cluster.Store.CountAsync("blobs"));
        await cluster.AssertSolvedAsync(Panels.Tiny(6), shorter.Id);
        await Assert.ThrowsAsync<InvalidInputException>(() => cluster.Client.DeleteAsync(longer.Id, Limit));
        await cluster.Client.DeleteAsync(shorter.Id, Limit);
        foreach (var table in (string[])["studies", "tasks", "results", "blobs", "holds"])
        {
            Assert.Equal(0, await cluster.Store.CountAsync(table));
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public async Task Studies_are_listed_in_pages_and_by_state(Backend backend)
    {
        await using var cluster = await HostedCluster.StartAsync(backend);
        var ids = await Task.WhenAll(Enumerable.Range(1, 5).Select(periods => cluster.SubmitAsync(Panels.Tiny(periods))));
        await cluster.Client.CancelAsync(ids[2], Limit);
        Task<ListStudiesResponse> ListAsync(ListStudiesRequest request) =>
            cluster.CallAsync(server => new StudyCalls(server).ListStudiesAsync(request).ResponseAsync);

        var first = await ListAsync(new() { PageSize = 3 });
        var second = await ListAsync(new() { PageSize = 3, PageToken = first.NextPageToken });

        var listed = first.Studies.Concat(second.Studies).ToList();
        Assert.Equal(ids.Order(), listed.Select(study => study.Id).Order());
        Assert.Equal(listed.OrderByDescending(study => study.SubmitTime), listed);
        Assert.Empty(second.NextPageToken);
        Assert.Equal(ids[2], Assert.Single((await ListAsync(new() { State = StudyState.Cancelled })).Studies).Id);
        await Assert.ThrowsAsync<RpcException>(() => ListAsync(new() { PageToken = "nonsense" }));
    }

    [Fact]
    public async Task A_generated_client_can_validate_submit_inline_and_repeat_its_request()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var bundle = Panels.Tiny(3);
        Task<SubmitStudyResponse> SubmitAsync(ReadOnlyMemory<byte> totals, bool validateOnly) => cluster.CallAsync(server =>
            new StudyCalls(server).SubmitStudyAsync(new SubmitStudyRequest
            {
                Study = ByteString.CopyFrom(bundle.Study.Span),
                Inputs = { new StudyInput { Name = "totals.csv", Content = ByteString.CopyFrom(totals.Span) } },
                ValidateOnly = validateOnly,
                RequestId = "once",
            }).ResponseAsync);
        var flawed = "period,entity,out,in\n1,A,1,1\n1,B,1,1\n2,A,oops,1\n2,B,1,1\n"u8.ToArray();

        Assert.Contains((await SubmitAsync(flawed, validateOnly: true)).Problems, problem => problem is { File: "totals.csv", Line: 4 });
        Assert.Equal(StatusCode.InvalidArgument, (await Assert.ThrowsAsync<RpcException>(() => SubmitAsync(flawed, false))).StatusCode);
        Assert.True(await SubmitAsync(bundle.Files[0].Content, validateOnly: true) is { Study: null, Problems: [] });
        Assert.Equal(0, await cluster.Store.CountAsync("studies") + await cluster.Store.CountAsync("blobs"));

        await cluster.Client.CancelAsync((await SubmitAsync(bundle.Files[0].Content, false)).Study.Id, Limit);
        Assert.Equal(StudyState.Cancelled, (await SubmitAsync(bundle.Files[0].Content, false)).Study.State);
    }
}
