using System.Diagnostics;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Faults;

/// <summary>Run with <c>-explicit only</c>. CHAOS_SEED and CHAOS_KILLS change the defaults of 1 and 50.</summary>
public sealed class ChaosTests(ITestOutputHelper output)
{
    private const int Replicas = 2;
    private const int Workers = 3;

    [Fact(Explicit = true)]
    public async Task Random_kills_of_workers_replicas_and_PostgreSQL_lose_nothing()
    {
        var (seed, kills) = (Setting("CHAOS_SEED", 1), Setting("CHAOS_KILLS", 50));
        var (random, clock) = (new Random(seed), Stopwatch.StartNew());
        await using var postgres = await PostgresServer.CreateAsync();
        await using var cluster = ProcessCluster.On(postgres, Replicas);
        var replicas = await Task.WhenAll(Enumerable.Range(0, Replicas).Select(cluster.StartCoordinatorAsync));
        var workers = Enumerable.Range(0, Workers).Select(worker => cluster.StartWorker($"worker-{worker}")).ToArray();
        var studies = new List<(StudyBundle Bundle, string Id)>();
        var victims = new List<string>();
        for (var kill = 0; kill < kills; kill++)
        {
            await Task.Delay(random.Next(200, 1500), Limit);

            // Every kill finds work under way.
            while ((await cluster.Client.BacklogAsync(Limit)).Tasks < 200)
            {
                var bundle = Panels.Long(seed: (1000 * seed) + studies.Count);
                studies.Add((bundle, (await cluster.Client.SubmitAsync(bundle, Limit)).Id));
            }

            var (roll, worker, replica) = (random.Next(10), random.Next(Workers), random.Next(Replicas));
            victims.Add(roll switch { < 6 => "workers", < 9 => "replicas", _ => "PostgreSQL" });
            if (roll < 6)
            {
                await workers[worker].StopAsync(Signal.Kill);
                workers[worker] = cluster.StartWorker($"worker-{worker}");
            }
            else if (roll < 9)
            {
                await replicas[replica].StopAsync(Signal.Kill);
                replicas[replica] = await cluster.StartCoordinatorAsync(replica);
            }
            else
            {
                await postgres.StopAsync(crash: true);
                await postgres.StartAsync();
            }
        }

        await Task.WhenAll(studies.Select(study => cluster.Client.EndAsync(study.Id)));
        var seconds = clock.Elapsed.TotalSeconds;
        foreach (var (bundle, id) in studies)
        {
            await cluster.AssertNothingLostAsync(bundle, id);
        }

        Assert.All(replicas.Concat(workers), process => Assert.False(process.HasExited, process.Error));
        output.WriteLine(
            $"Seed {seed}: {kills} kills "
            + $"({string.Join(", ", victims.CountBy(victim => victim).Select(count => $"{count.Value} of {count.Key}"))}) "
            + $"in {seconds:0} s. "
            + $"All {await cluster.Store.CountAsync("results")} results of {studies.Count} studies equal an undisturbed run's.");
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, null) : usual;
}
