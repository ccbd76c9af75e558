using System.Collections.Concurrent;
using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using SignedOT.Client;
using SignedOT.Studies;

namespace SignedOT.Cluster.Tests.Operations;

public sealed class OperationsTests
{
    [Fact]
    public async Task Health_and_the_backlog_need_no_token_and_reflection_lists_the_services()
    {
        const string Token = "client-0123456789abcdef";
        await using var cluster = await HostedCluster.StartAsync(
            options: new() { ClientToken = Token, WorkerToken = "worker-0123456789abcdef", Monitor = "http://127.0.0.1:0" });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.BaseAddress = new Uri(cluster.Host.MonitorAddress!);
        await cluster.SubmitAsync(Panels.Tiny(7));

        var health = await cluster.CallAsync(server => new Health.HealthClient(server).CheckAsync(new()).ResponseAsync);
        var backlog = await UntilAsync(
            async () => JsonElement.Parse(await http.GetStringAsync("/backlog", Limit)), json => json.GetProperty("tasks").GetInt64() == 7);
        var services = await cluster.CallAsync(
            async server =>
            {
                using var call = new ServerReflection.ServerReflectionClient(server).ServerReflectionInfo();
                await call.RequestStream.WriteAsync(new ServerReflectionRequest { ListServices = "" });
                await call.ResponseStream.MoveNext(Limit);
                return call.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name);
            },
            Token);

        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        Assert.Equal(["studies", "tasks", "seconds", "workers", "slots", "stalled"], backlog.EnumerateObject().Select(each => each.Name));
        Assert.Contains("signedot.v1.StudyService", services);
        Assert.Equal(HttpStatusCode.NotFound, (await http.PostAsync("/signedot.v1.StudyService/ListStudies", null, Limit)).StatusCode);
    }

    [Fact]
    public async Task Logs_are_structured_and_metrics_and_traces_reach_a_collector()
    {
        var address = $"http://127.0.0.1:{Machine.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { address } };
        collector.Start();
        var received = new ConcurrentQueue<string>();
        _ = CollectAsync(collector, received);
        await using var box = new Sandbox();
        (box.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"], box.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"]) = (address, "http/protobuf");
        box.Environment["no_proxy"] = "127.0.0.1";
        var url = $"http://127.0.0.1:{Machine.FreePort()}";
        var (coordinator, _) = await box.StartCoordinatorAsync("--listen", url, "--store", "store", "--log-format", "json");
        var worker = box.Start("worker", "--server", url, "--slots", "1");
        using var client = new ClusterClient(new([url]));

        var id = (await client.EndAsync((await client.SubmitAsync(Panels.Tiny(3), Limit)).Id)).Id;
        (await worker.StopAsync(Signal.Terminate)).Expect(0);
        var log = (await coordinator.StopAsync(Signal.Terminate)).Expect(0).Error;

        var events = log.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line)).ToList();
        Assert.Contains(events, entry => entry.GetProperty("State").TryGetProperty("Study", out var study) && study.GetString() == id);
        Assert.All(events, entry => Assert.Equal("Information", entry.GetProperty("LogLevel").GetString()));
        Assert.All(
            (string[])[
                "^/v1/metrics.*signedot-coordinator.*signedot.backlog.tasks",
                "^/v1/metrics.*signedot-worker.*signedot.worker.task.duration",
                $"^/v1/traces.*signedot-coordinator.*batch.*{id}",
                "^/v1/traces.*signedot-worker.*solve",
            ],
            pattern => Assert.Contains(received, export => System.Text.RegularExpressions.Regex.IsMatch(export, $"(?s){pattern}")));
    }

    [Theory]
    [InlineData("OTEL_TRACES_EXPORTER", "none", "/v1/metrics")]
    [InlineData("OTEL_METRICS_EXPORTER", "none", "/v1/traces")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "", "/own-metrics")]
    public async Task Each_signal_heeds_its_own_variables(string variable, string value, string onlyPath)
    {
        var address = $"http://127.0.0.1:{Machine.FreePort()}";
        using var collector = new HttpListener { Prefixes = { $"{address}/" } };
        collector.Start();
        var received = new ConcurrentQueue<string>();
        _ = CollectAsync(collector, received);
        await using var box = new Sandbox { Environment = { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = address, ["no_proxy"] = "127.0.0.1" } };
        box.Environment["OTEL_EXPORTER_OTLP_METRICS_PROTOCOL"] = box.Environment["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "http/protobuf";
        box.Environment["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"] = onlyPath == "/own-metrics" ? address + onlyPath : "";
        box.Environment[variable] = value;
        var (coordinator, url) = await box.StartCoordinatorAsync("--store", "store");
        using var client = new ClusterClient(new([url]));
        using var worker = new ScriptedWorker(url);

        var id = (await client.SubmitAsync(Panels.Tiny(1), Limit)).Id;
        worker.Report(ScriptedWorker.Solve(await worker.NextAssignmentAsync(), StudyCompiler.Compile(Panels.Tiny(1)).Blobs));
        await client.EndAsync(id);
        (await coordinator.StopAsync(Signal.Terminate)).Expect(0);

        Assert.NotEmpty(received);
        Assert.All(received, export => Assert.StartsWith(onlyPath, export, StringComparison.Ordinal));
        var bounds = Encoding.Latin1.GetString(MemoryMarshal.AsBytes<double>([0.05, 0.1, 0.25, 0.5]));
        Assert.Equal(onlyPath != "/v1/traces", received.Any(export => export.Contains(bounds, StringComparison.Ordinal)));
    }

    private static async Task CollectAsync(HttpListener collector, ConcurrentQueue<string> received)
    {
        while (true)
        {
            var export = await collector.GetContextAsync();
            using var body = new StreamReader(export.Request.InputStream, Encoding.Latin1);
            received.Enqueue(export.Request.RawUrl + await body.ReadToEndAsync());
            export.Response.Close();
        }
    }
}
