using System.Text.RegularExpressions;

namespace SignedOT.Cluster.Tests.Dispatch;

public sealed class MemoryTests
{
    [Fact]
    public async Task A_study_that_fits_no_worker_leaves_the_backlog_and_runs_in_a_container_of_the_size_that_it_advises()
    {
        await using var cluster = await HostedCluster.StartAsync();
        var bundle = Panels.Tiny(2, entities: 2048);
        var id = await cluster.SubmitAsync(bundle);
        using (new ScriptedWorker(cluster.Host.Addresses[0], hello => hello.MemoryBytes = 1 << 10))
        {
            var stalled = await UntilAsync(() => cluster.Client.BacklogAsync(Limit), backlog => backlog.StalledStudies == 1);
            Assert.Equal(new Backlog { StalledStudies = 1, Workers = 1, Slots = 1 }, stalled);
        }

        // The autoscaler has taken the worker away, and is asked for one again only by a retry.
        await cluster.Client.UntilWorkersAsync(0);
        var advice = (await cluster.Client.StatusAsync(id, Limit)).Waiting;
        Assert.Equal((WaitReason.Memory, 0), (advice.Reason, (await cluster.Client.BacklogAsync(Limit)).RunningStudies));
        await cluster.Client.RetryAsync(id, Limit);
        Assert.Equal(1, (await cluster.Client.BacklogAsync(Limit)).RunningStudies);

        // .NET takes this setting exactly as it takes a container's limit.
        var limit = long.Parse(Regex.Match(advice.Message, @"container of (\d+) MiB").Groups[1].Value, null) << 20;
        await using var box = new Sandbox { Environment = { ["DOTNET_GCTotalPhysicalMemory"] = $"{limit:x}" } };
        box.Start("worker", "--server", cluster.Host.Addresses[0], "--slots", "1");

        var offered = (await cluster.Client.UntilWorkersAsync(1))[0].MemoryBytes;
        Assert.Equal(0.8 * 0.75, (double)offered / limit, tolerance: 0.01);
        await cluster.AssertSolvedAsync(bundle, id);
    }
}
