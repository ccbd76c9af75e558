namespace SignedOT.Cluster.Tests.Faults;

public sealed class WorkerFaultTests
{
    [Fact]
    public async Task A_worker_is_killed_and_another_does_its_tasks()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Sqlite);
        var coordinator = await cluster.StartCoordinatorAsync();
        var (victim, _) = (cluster.StartWorker("victim"), cluster.StartWorker("other"));
        await cluster.Client.UntilWorkersAsync(2);
        var id = await cluster.BeginAsync(Panels.Long());

        await victim.StopAsync(Signal.Kill);

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        await coordinator.WaitForLineAsync("will be tried again. The worker victim was lost");
        Assert.DoesNotContain("Exception", coordinator.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_frozen_worker_is_given_up_and_does_no_harm_when_it_wakes()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres);
        var coordinator = await cluster.StartCoordinatorAsync();
        var sleeper = cluster.StartWorker("sleeper");
        var id = await cluster.BeginAsync(Panels.Long());

        sleeper.Send(Signal.Freeze);
        cluster.StartWorker("other");
        await coordinator.WaitForLineAsync("Worker sleeper was lost: it was silent for 10 s");
        sleeper.Send(Signal.Wake);

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        await coordinator.WaitForLineAsync("Worker sleeper joined", occurrence: 2);
    }

    [Fact]
    public async Task With_all_workers_gone_a_study_waits_until_one_is_back()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres);
        await cluster.StartCoordinatorAsync();
        ChildProcess[] workers = [cluster.StartWorker("first"), cluster.StartWorker("second")];
        await cluster.Client.UntilWorkersAsync(2);
        var id = await cluster.BeginAsync(Panels.Long());

        await Task.WhenAll(workers.Select(worker => worker.StopAsync(Signal.Kill)));
        await cluster.Client.UntilAsync(id, study => study.Waiting?.Reason == WaitReason.NoWorkers);
        cluster.StartWorker("first");

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
    }

    [Fact]
    public async Task A_worker_that_is_told_to_stop_hands_in_what_it_began_and_nothing_is_done_twice()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Sqlite);
        var coordinator = await cluster.StartCoordinatorAsync();
        var leaver = cluster.StartWorker("leaver");
        var id = await cluster.BeginAsync(Panels.Long());

        (await leaver.StopAsync(Signal.Terminate)).Expect(0);
        cluster.StartWorker("other");

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        var byLeaver = long.Parse((await leaver.WaitForLineAsync(@"Stopped after (\d+) tasks")).Groups[1].Value, null);
        var byOther = Assert.Single(await cluster.Client.WorkersAsync(Limit)).TasksDone;
        Assert.Equal((await cluster.Client.StatusAsync(id, Limit)).Tasks.Total, byLeaver + byOther);
        Assert.DoesNotContain("was lost", coordinator.Error, StringComparison.Ordinal);
    }
}
