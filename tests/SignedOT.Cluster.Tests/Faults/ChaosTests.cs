using System.Diagnostics;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Cluster.Tests.Faults;

/// <summary>
/// Run with <c>-explicit only</c>. CHAOS_SEED and CHAOS_FAULTS change the defaults of 1 and 50, and CHAOS_LOG names a file for the logs.
/// </summary>
public sealed class ChaosTests(ITestOutputHelper output)
{
    private const int FaultsAtOnce = 3;
    private const int StudiesAtOnce = 3;

    [Fact(Explicit = true)]
    public async Task Random_kills_stalls_partitions_and_failovers_lose_nothing()
    {
        var (seed, clock) = (Setting("CHAOS_SEED", 1), Stopwatch.StartNew());
        Assert.Equal(Stages.All, Stages.Of(StudyCompiler.Compile(Panels.EveryStage(0)).Plan));
        await using var chaos = await ChaosCluster.StartAsync();
        var cluster = chaos.Processes;
        try
        {
            var studies = new List<(StudyBundle Bundle, string Id)>();
            await TopUpAsync(cluster, seed, studies);
            var faults = CauseAsync(chaos.Faults(), new Random(seed), Setting("CHAOS_FAULTS", 50));
            while (await Task.WhenAny(faults, Task.Delay(500, Limit)) != faults)
            {
                await TopUpAsync(cluster, seed, studies);
            }

            var tally = (await faults).CountBy(kind => kind).OrderBy(kind => kind.Key, StringComparer.Ordinal).ToList();
            await Task.WhenAll(studies.Select(study => cluster.Client.EndAsync(study.Id)));
            var seconds = clock.Elapsed.TotalSeconds;
            foreach (var (bundle, id) in studies)
            {
                await cluster.AssertNothingLostAsync(bundle, id);
            }

            Assert.All(chaos.Running, process => Assert.False(process.HasExited, process.Error));
            var tasks = await cluster.Store.CountAsync("tasks");
            var repeats = chaos.LogLines.Count(line => line.Contains("Beginning a task", StringComparison.Ordinal)) - tasks;
            output.WriteLine(
                $"Seed {seed}: {tally.Sum(kind => kind.Value)} faults in {seconds:0} s: "
                + $"{string.Join(", ", tally.Select(kind => $"{kind.Value} {kind.Key}"))}. "
                + $"All {tasks} results of {studies.Count} studies equal an undisturbed run's. "
                + $"Workers began a task again {repeats} times ({100.0 * repeats / tasks:0.0}%).");
        }
        finally
        {
            if (Environment.GetEnvironmentVariable("CHAOS_LOG") is { } file)
            {
                await File.WriteAllLinesAsync(file, chaos.LogLines.Order(StringComparer.Ordinal), Limit);
            }
        }
    }

    /// <returns>The kind of each.</returns>
    private static async Task<List<string>> CauseAsync(List<Fault> faults, Random random, int count)
    {
        var (kinds, active) = (new List<string>(), new Dictionary<string, Task>());
        Fault[] lots = [.. faults.SelectMany(fault => Enumerable.Repeat(fault, fault.Weight))];
        while (kinds.Count < count)
        {
            // Most faults pass before anyone has given up on the victim. A quarter outlast every time limit.
            var fault = lots[random.Next(lots.Length)];
            var time = TimeSpan.FromSeconds(random.Next(4) == 0 ? 11 + (6 * random.NextDouble()) : 5 * random.NextDouble());
            await Task.Delay(random.Next(200, 1500));
            while (active.Values.Where(task => !task.IsCompleted).ToList() is { Count: >= FaultsAtOnce } busy)
            {
                await Task.WhenAny(busy);
            }

            await active.GetValueOrDefault(fault.Victim, Task.CompletedTask);
            active[fault.Victim] = fault.Happen(time);
            kinds.Add(fault.Kind);
        }

        await Task.WhenAll(active.Values);
        return kinds;
    }

    /// <summary>Keeps several studies running, so that every fault finds work under way.</summary>
    private static async Task TopUpAsync(ProcessCluster cluster, int seed, List<(StudyBundle Bundle, string Id)> studies)
    {
        while ((await cluster.Client.BacklogAsync(Limit)).RunningStudies < StudiesAtOnce)
        {
            var bundle = Panels.EveryStage((1000 * seed) + studies.Count);
            studies.Add((bundle, (await cluster.Client.SubmitAsync(bundle, Limit)).Id));
        }
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, null) : usual;
}
