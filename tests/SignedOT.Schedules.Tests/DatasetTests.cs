using System.Text.Json.Nodes;
using Grpc.Core;
using Grpc.Net.Client;
using SignedOT.Client;
using SignedOT.Schedules.Tests.Rigs;

namespace SignedOT.Schedules.Tests;

public sealed class DatasetTests : IAsyncDisposable
{
    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task A_local_run_reads_the_latest_version_and_an_old_one_reproduces_the_old_study()
    {
        _box.Write("study.yaml", Panel.Study);
        Assert.Contains("no dataset 'totals'", (await _box.RunAsync("plan", "study.yaml")).Expect(2).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_box[".signedot"]));
        Assert.Equal("totals@1\n", await PutAsync(new Panel(4)));
        await RunAsync("study.yaml", "first");

        Assert.Equal("totals@2\n", await PutAsync(new Panel(4, Banks: 7)));
        const string Reason = "Every period must be solved again: the entity 'B6' is new";
        Assert.Contains(Reason, (await _box.RunAsync("plan", "study.yaml")).Expect(0).Output, StringComparison.Ordinal);
        Assert.Contains(Reason, (await RunAsync("study.yaml", "second")).Error, StringComparison.Ordinal);
        Assert.Contains("\"dataset_version\": 2", File.ReadAllText(_box["second/manifest.json"]), StringComparison.Ordinal);

        _box.Write("old.yaml", Panel.Study.Replace("dataset:totals", "dataset:totals@1", StringComparison.Ordinal));
        Assert.Contains("Nothing solved anew", (await RunAsync("old.yaml", "again")).Output, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(_box["first/solves.csv"]), File.ReadAllText(_box["again/solves.csv"]));

        (await _box.RunAsync("dataset", "get", "totals@1", "back.csv")).Expect(0);
        (await _box.RunAsync("dataset", "get", "totals@2", "back.csv")).Expect(2);
        Assert.Equal(new Panel(4).Csv, File.ReadAllText(_box["back.csv"]));
    }

    [Fact]
    public async Task Versions_are_numbered_once_and_kept_until_they_are_removed()
    {
        await using var postgres = await PostgresServer.CreateAsync();
        using var server = await Server.StartAsync(_box, "--database", postgres.ConnectionString);
        var (datasets, cancellation) = (new DatasetClient(server.Client), Server.Cancellation);
        await Task.WhenAll(Enumerable.Range(3, 4).Select(quarters => server.PutAsync(new Panel(quarters).Csv)));
        var versions = await datasets.ListAsync("totals", cancellation);
        Assert.Equal([4, 3, 2, 1], versions.Select(version => version.Version));

        _box.Write("study.yaml", Panel.Study);
        var id = (await _box.RunAsync("submit", "study.yaml")).Expect(0).Output.Trim();
        Assert.Equal(4, (await server.Client.OpenArchiveAsync(id, cancellation)).Plan.Inputs[0].DatasetVersion);
        await server.Client.DeleteAsync(id, cancellation);
        Assert.Equal(versions[0].Bytes, (await datasets.DownloadAsync(versions[0], cancellation)).Length);

        (await _box.RunAsync("dataset", "remove", "totals@4")).Expect(0);
        await Assert.ThrowsAsync<InvalidInputException>(() => datasets.DownloadAsync(versions[0], cancellation));
        Assert.Equal(3, (int)JsonNode.Parse((await _box.RunAsync("dataset", "list", "--json")).Expect(0).Output)![0]!["version"]!);
        await server.PutAsync(new Panel(9).Csv);
        await server.PutAsync(new Panel(9).Csv);
        Assert.Equal([5, 3, 2, 1], (await datasets.ListAsync("totals", cancellation)).Select(version => version.Version));

        await Assert.ThrowsAsync<InvalidInputException>(() => server.PutAsync(""));
        await Assert.ThrowsAsync<InvalidInputException>(() => server.PutAsync("a,b", "two words"));
        await Assert.ThrowsAsync<InvalidInputException>(() => datasets.GetAsync("totals@latest", cancellation));
    }

    [Fact]
    public async Task Datasets_count_towards_the_limit_on_a_studys_inputs()
    {
        (await _box.RunAsync("dataset", "put", "totals", _box.Write("totals.csv", new Panel(3).Csv), "--store", "cluster")).Expect(0);
        await Server.EditStoreAsync(_box, "UPDATE datasets SET size = $1", 5 * Limits.FileBytes);
        using var server = await Server.StartAsync(_box);

        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => server.AddAsync("large"));

        Assert.Contains("at most 4.0 GiB together", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Every_call_on_datasets_and_schedules_needs_the_client_token()
    {
        using var server = await Server.StartAsync(_box);
        using var channel = GrpcChannel.ForAddress(server.Url);
        var bytes = Marshallers.Create<byte[]>(message => message, message => message);
        var methods = DatasetService.Descriptor.Methods.Concat(ScheduleService.Descriptor.Methods)
            .Select(method => new Method<byte[], byte[]>(MethodType.Unary, method.Service.FullName, method.Name, bytes, bytes));
        foreach (var method in methods)
        {
            Assert.Equal(StatusCode.Unauthenticated, await CallAsync(method, null));
            Assert.Equal(StatusCode.Unauthenticated, await CallAsync(method, "a-token-that-is-wrong"));
            Assert.Equal(StatusCode.PermissionDenied, await CallAsync(method, Server.WorkerToken));
            var admitted = await CallAsync(method, Server.ClientToken);
            Assert.True(admitted is StatusCode.OK or StatusCode.InvalidArgument or StatusCode.NotFound, method.Name);
        }

        async Task<StatusCode> CallAsync(Method<byte[], byte[]> method, string? token)
        {
            Metadata headers = token is null ? [] : [new("authorization", $"Bearer {token}")];
            using var call =
                channel.CreateCallInvoker().AsyncUnaryCall(method, null, new(headers, DateTime.UtcNow + ChildProcess.Patience), []);
            return (await Record.ExceptionAsync(() => call.ResponseAsync) as RpcException ?? new(call.GetStatus())).StatusCode;
        }
    }

    private async Task<string> PutAsync(Panel panel) =>
        (await _box.RunAsync("dataset", "put", "totals", _box.Write("totals.csv", panel.Csv))).Expect(0).Output;

    private async Task<ProcessResult> RunAsync(string study, string folder) =>
        (await _box.RunAsync("run", study, "--out", folder, "--no-report")).Expect(0);
}
