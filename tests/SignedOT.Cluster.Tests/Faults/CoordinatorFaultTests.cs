namespace SignedOT.Cluster.Tests.Faults;

public sealed class CoordinatorFaultTests
{
    [Theory]
    [InlineData(Backend.Sqlite, Signal.Kill)]
    [InlineData(Backend.Postgres, Signal.Kill)]
    [InlineData(Backend.Postgres, Signal.Terminate)]
    public async Task The_coordinator_is_restarted_and_workers_and_watchers_come_back_by_themselves(Backend backend, Signal signal)
    {
        await using var cluster = await ProcessCluster.CreateAsync(backend);
        var coordinator = await cluster.StartCoordinatorAsync();
        cluster.StartWorker("only");
        var id = await cluster.BeginAsync(Panels.Long());
        await using var watch = cluster.Client.WatchAsync(id, Limit).GetAsyncEnumerator(Limit);
        Assert.True(await watch.MoveNextAsync());

        var stopped = await coordinator.StopAsync(signal);
        Assert.True(signal == Signal.Kill || stopped.ExitCode == 0, stopped.Error);
        Assert.NotEqual(0, await cluster.Store.CountAsync("batches"));
        await cluster.StartCoordinatorAsync();

        while (watch.Current.State == StudyState.Running)
        {
            Assert.True(await watch.MoveNextAsync());
        }

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
    }

    [Fact]
    public async Task One_of_two_replicas_is_killed_and_the_other_takes_over()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres, replicas: 2);
        var victim = await cluster.StartCoordinatorAsync(0);
        cluster.StartWorker("only");
        var victimId = (await cluster.Client.UntilWorkersAsync(1))[0].Coordinator;
        await cluster.StartCoordinatorAsync(1);
        var id = await cluster.BeginAsync(Panels.Long());
        Task<long> HeldByVictimAsync() => cluster.Store.CountAsync($"qrtz_fired_triggers WHERE instance_name = '{victimId}'");

        await victim.StopAsync(Signal.Kill);
        Assert.NotEqual(0, await HeldByVictimAsync());
        await UntilAsync(() => cluster.Client.WorkersAsync(Limit), workers => workers.Any(worker => worker.Coordinator != victimId));
        await UntilAsync(HeldByVictimAsync, held => held == 0);

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
    }

    [Fact]
    public async Task Two_replicas_share_one_study_and_solve_no_task_twice()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Postgres, replicas: 2);
        await Task.WhenAll(cluster.StartCoordinatorAsync(0), cluster.StartCoordinatorAsync(1));
        cluster.StartWorker("left", replica: 0);
        cluster.StartWorker("right", replica: 1);
        await cluster.Client.UntilWorkersAsync(2);

        var id = await cluster.BeginAsync(Panels.Long());

        await cluster.AssertNothingLostAsync(Panels.Long(), id);
        var total = (await cluster.Client.StatusAsync(id, Limit)).Tasks.Total;
        var workers = await UntilAsync(() => cluster.Client.WorkersAsync(Limit), listed => listed.Sum(worker => worker.TasksDone) >= total);
        Assert.Equal(total, workers.Sum(worker => worker.TasksDone));
        Assert.All(workers, worker => Assert.NotEqual(0, worker.TasksDone));
    }

    [Fact]
    public async Task A_second_coordinator_on_one_store_is_refused()
    {
        await using var cluster = await ProcessCluster.CreateAsync(Backend.Sqlite, replicas: 2);
        await cluster.StartCoordinatorAsync();

        var second = await cluster.Box.RunAsync(cluster.CoordinatorArguments(1));

        Assert.Contains("in use by another signedot process", second.Expect(2).Error, StringComparison.Ordinal);
    }
}
