using System.Text.Json.Nodes;

namespace SignedOT.Cli.Tests;

public sealed class ClusterCommandTests : CommandTest
{
    [Fact]
    public async Task Two_workers_give_the_numbers_of_a_local_run_and_share_a_larger_study()
    {
        var study = Prerequisite.SharedData("banking/paper.yaml");
        var coordinator = await StartCoordinatorAsync();
        ChildProcess[] workers = [Start("worker --slots 1 --name one"), Start("worker --slots 1 --name two")];
        await WaitForWorkersAsync(2);

        var submitted = await SucceedAsync("submit --out remote --couplings --epsilon 1", study);
        await SucceedAsync("run --out local --couplings --epsilon 1", study);

        Assert.Matches(@"\A\w+\n\z", submitted.Output);
        Assert.All(Directory.GetFiles(Box["local"], "*.csv"), file => Assert.Equal(Read(file), Read($"remote/{Path.GetFileName(file)}")));
        Assert.Contains("Nothing solved anew", (await SucceedAsync("submit --wait", study)).Error);

        var before = await TasksDoneAsync();
        WriteLongStudy();
        await SucceedAsync("submit study.yaml --wait --no-analysis");
        Assert.All(await TasksDoneAsync(), worker => Assert.True(worker.Value > before[worker.Key], $"{worker.Key} did nothing."));
        Assert.Matches(@"one +idle +0/1", (await SucceedAsync("workers")).Output);

        foreach (var server in workers.Append(coordinator))
        {
            (await server.StopAsync(Signal.Terminate)).Expect(0);
        }
    }

    [Fact]
    public async Task A_study_waits_for_a_worker_and_can_be_cancelled_retried_exported_and_deleted()
    {
        WriteStudy();
        await StartCoordinatorAsync();
        var id = (await SucceedAsync("submit study.yaml")).Output.Trim();

        var watch = Start($"watch {id}");
        await watch.WaitForLineAsync("^Waiting: .*worker");
        Assert.Contains("incomplete", (await ExpectAsync(1, $"export {id} --out early")).Error);
        await SucceedAsync($"cancel {id}");
        Assert.Contains($"signedot retry {id}", (await watch.WaitForExitAsync()).Expect(1).Error);
        Assert.Matches($"{id} +cancelled .* small", (await SucceedAsync("list")).Output);

        await SucceedAsync($"retry {id}");
        Start("worker");
        var statuses = (await SucceedAsync($"watch {id} --json")).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("succeeded", (string?)JsonNode.Parse(statuses[^1])!["state"]);

        // The store can be read while it is served.
        Assert.Matches("State +succeeded", (await SucceedAsync($"status {id} --store store")).Output);
        await SucceedAsync($"export {id} --out out --store store");
        Assert.Equal(3, ReadTable("out/solves.csv").Count);

        await SucceedAsync($"delete {id}");
        Assert.Contains(id, (await ExpectAsync(2, $"status {id}")).Error);
        Assert.Empty((await JsonAsync("list")).AsArray());
    }

    [Fact]
    public async Task An_input_larger_than_a_gRPC_message_gives_the_numbers_of_a_local_run()
    {
        const int Entities = 1500;
        WriteStudy(Entities, periods: 2, data: ", cost: cost.csv");
        var random = new Random(2);
        var labels = Enumerable.Range(0, Entities).Select(entity => $"B{entity:D4}").ToList();
        var rows = labels.Select(label => $"{label},{string.Join(',', labels.Select(_ => random.Next(1_000_000, 9_999_999)))}");
        Assert.True(new FileInfo(Box.Write("cost.csv", string.Join('\n', rows.Prepend($",{string.Join(',', labels)}")))).Length > 16 << 20);
        await StartCoordinatorAsync();
        Start("worker");

        await SucceedAsync("submit study.yaml --out remote --no-analysis --no-report --format npy");
        await SucceedAsync("run study.yaml --out local --no-analysis --no-report --format npy");

        Assert.Equal(Read("local/solves.csv"), Read("remote/solves.csv"));
        Assert.True(File.ReadAllBytes(Box["local/couplings.npy"]).AsSpan().SequenceEqual(File.ReadAllBytes(Box["remote/couplings.npy"])));
    }

    [Fact]
    public async Task A_study_submitted_to_a_store_is_solved_by_retry_with_no_server()
    {
        WriteStudy();
        var id = (await SucceedAsync("submit study.yaml --store store")).Output.Trim();
        await SucceedAsync($"cancel {id} --store store");

        Assert.Contains($"signedot export {id} --out DIR --store store", (await SucceedAsync($"retry {id} --store store")).Output);
        Assert.Contains("Nothing to retry", (await SucceedAsync($"retry {id} --store store")).Output);
    }

    private async Task<ChildProcess> StartCoordinatorAsync()
    {
        (var coordinator, Box.Environment["SIGNEDOT_SERVER"]) = await Box.StartCoordinatorAsync("--store", "store");
        return coordinator;
    }

    private async Task WaitForWorkersAsync(int count)
    {
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        while ((await TasksDoneAsync()).Count < count)
        {
            await Task.Delay(200, patience.Token);
        }
    }

    private async Task<Dictionary<string, long>> TasksDoneAsync() =>
        (await JsonAsync("workers")).AsArray().ToDictionary(worker => (string)worker!["name"]!, worker => (long)worker!["tasks_done"]!);
}
