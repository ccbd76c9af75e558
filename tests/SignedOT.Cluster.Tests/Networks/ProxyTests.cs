using System.Text.RegularExpressions;
using SignedOT.Client;
using SignedOT.Coordinator;

namespace SignedOT.Cluster.Tests.Networks;

public sealed class ProxyTests
{
    [Fact]
    public async Task Large_uploads_and_results_pass_an_nginx_with_its_default_settings_that_spreads_calls_over_two_replicas()
    {
        await using var box = new Sandbox();
        await using var cluster = await HostedCluster.StartAsync(Backend.Postgres);
        await using var other = await CoordinatorHost.StartAsync(
            new() { Listen = ["http://127.0.0.1:0"], Database = cluster.Store.Connection }, Limit);
        var port = Machine.FreePort();
        var nginx = await box.StartNginxAsync(port, $$"""
            upstream replicas { server {{new Uri(cluster.Host.Addresses[0]).Authority}}; server {{new Uri(other.Addresses[0]).Authority}}; }
            server { listen 127.0.0.1:{{port}} http2; location / { grpc_pass grpc://replicas; } }
            """);
        using var client = new ClusterClient(new([$"http://127.0.0.1:{port}"]));
        cluster.AddWorker(through: $"http://127.0.0.1:{port}");
        var bundle = Panels.Tiny(600, entities: 128);

        await cluster.AssertSolvedAsync(bundle, (await client.SubmitAsync(bundle, Limit)).Id);
        var tooLarge = Panels.Bundle($"#{new string(' ', Limits.StudyFileBytes - 1)}", "", analysis: false);
        var refusal = await Assert.ThrowsAsync<ClusterException>(() => client.SubmitAsync(tooLarge, Limit));

        Assert.True(bundle.Files[0].Content.Length > 1 << 20);
        Assert.Equal(1, await cluster.Store.CountAsync($"(SELECT sum(length(content)) AS n FROM results) AS t WHERE n > {1 << 20}"));
        await UntilAsync(() => cluster.Client.WorkersAsync(Limit), workers => workers is [{ TasksDone: 600 }]);
        Assert.Contains("client_max_body_size", refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch("too large.*(Work|Upload)", nginx.Error);
    }

    [Fact]
    public async Task Behind_a_proxy_a_stream_is_relieved_before_it_is_full_and_nothing_is_computed_twice()
    {
        await using var box = new Sandbox();
        await using var cluster = await HostedCluster.StartAsync();
        var port = Machine.FreePort();
        var upstream = new Uri(cluster.Host.Addresses[0]).Authority;
        await box.StartNginxAsync(port, $"server {{ listen 127.0.0.1:{port} http2; location / {{ grpc_pass grpc://{upstream}; }} }}");

        var worker = box.Start("worker", "--server", $"http://127.0.0.1:{port}", "--slots", "1");
        var first = (await cluster.Client.UntilWorkersAsync(1))[0].ConnectTime;

        // Each study is one task, whose report is just small enough to travel on the stream. Together they pass half a megabyte.
        const int Studies = 170;
        await Task.WhenAll(Enumerable.Range(0, Studies).Select(seed => cluster.SubmitAsync(Panels.Tiny(1, seed, entities: 200))));
        await UntilAsync(() => cluster.Store.CountAsync($"studies WHERE state = {(int)StudyState.Succeeded}"), count => count == Studies);

        await UntilAsync(() => cluster.Client.WorkersAsync(Limit), workers => workers is [var only] && only.ConnectTime > first);
        var log = (await worker.StopAsync(Signal.Terminate)).Expect(0).Error;
        Assert.Contains($"Stopped after {Studies} tasks", log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_shipped_configuration_carries_a_study_over_TLS()
    {
        await using var box = new Sandbox();
        var ((certificate, key), port) = (await box.MakeCertificateAsync(), Machine.FreePort());
        await using var host = await CoordinatorHost.StartAsync(
            new() { Listen = ["https://127.0.0.1:0"], StoreFolder = box["store"], CertificateFile = certificate, KeyFile = key }, Limit);
        var shipped = await File.ReadAllTextAsync(Path.Combine(Prerequisite.RepositoryRoot, "deploy", "nginx.conf"), Limit);
        await box.StartNginxAsync(port, Regex.Replace(shipped, @"\w\.example\.org:7070", new Uri(host.Addresses[0]).Authority)
            .Replace("listen 443", $"listen 127.0.0.1:{port}", StringComparison.Ordinal)
            .Replace("/etc/signedot", box["secrets"], StringComparison.Ordinal));
        using var client = new ClusterClient(new([$"https://127.0.0.1:{port}"]) { AuthorityFile = certificate });
        box.Start("worker", "--server", $"https://127.0.0.1:{port}", "--ca", certificate, "--slots", "1");

        var id = (await client.SubmitAsync(Panels.Tiny(5), Limit)).Id;

        await Undisturbed.AssertSameAsync(Panels.Tiny(5), await client.EndAsync(id), await client.OpenArchiveAsync(id, Limit));
        var tooLarge = Panels.Bundle($"#{new string(' ', Limits.StudyFileBytes)}", "", analysis: false);
        await Assert.ThrowsAsync<InvalidInputException>(() => client.SubmitAsync(tooLarge, Limit));
    }
}
