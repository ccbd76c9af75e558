using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Coordinator;
using SignedOT.Coordinator.Schedules;
using SignedOT.Schedules.Tests.Rigs;

namespace SignedOT.Schedules.Tests;

public sealed class WebhookTests : IAsyncDisposable
{
    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task It_hears_once_of_a_run_that_fits_no_worker_which_then_gives_way_to_the_next()
    {
        using var receiver = new Receiver();
        using var server = await Server.StartAsync(_box, "--webhook", receiver.Url);
        _box.Start("worker", "--server", server.Url, "--token", Server.WorkerToken, "--slots", "1", "--memory", "32M");
        await server.PutAsync(new Panel(3, Banks: 4096).Csv);
        await server.AddAsync("large", study: "data: {totals: 'dataset:totals', values: levels}");

        await server.Schedules.TriggerAsync("large");
        var stalled = await receiver.NextAsync();
        await server.PutAsync(new Panel(3).Csv);
        var next = await server.RunAsync("large");

        Assert.Equal("stalled", (string?)stalled["event"]);
        Assert.Contains("--memory of at least", (string?)stalled["text"], StringComparison.Ordinal);
        Assert.Equal("failed", (string?)(await receiver.NextAsync())["event"]);
        Assert.Equal(RunState.Succeeded, next.State);
        Assert.Contains("fitted no worker", (await server.HistoryAsync("large"))[0].Error, StringComparison.Ordinal);
        await server.Process.WaitForLineAsync("fits no worker");
    }

    [Fact]
    public async Task It_hears_of_finished_runs_new_change_points_new_shocks_and_failures()
    {
        using var receiver = new Receiver(503);
        using var server = await Server.StartAsync(_box, "--webhook", receiver.Url);
        server.StartWorker();
        var flows = File.ReadAllLines(Path.Combine(Prerequisite.RepositoryRoot, "examples", "crisis", "flows.csv"));
        string Until(string period) =>
            string.Join('\n', flows.Where((line, index) => index == 0 || string.CompareOrdinal(line, period) < 0));
        await server.PutAsync(Until("2008Q2"), "flows");
        await server.AddAsync("watch", study: """
            data: {flows: "dataset:flows", values: levels}
            model: {self_flows: forbid, order: size}
            sweep: {generators: [local], references: [size], epsilon: [1]}
            analysis: {basis: path, reorderings: 0}
            """);

        await server.RunAsync("watch");
        Assert.Equal("finished", (string?)(await receiver.NextAsync())["event"]);

        await server.PutAsync(Until("2010Q2"), "flows");
        await server.RunAsync("watch");
        Assert.Equal("finished", (string?)(await receiver.NextAsync())["event"]);
        var change = await receiver.NextAsync();
        Assert.Equal(("change-point", "2008Q2"), ((string?)change["event"], (string?)change["run"]!["new_change_points"]![0]));
        var shock = await receiver.NextAsync();
        Assert.Equal(("shock", "2008Q2"), ((string?)shock["event"], (string?)shock["run"]!["new_shocks"]![0]!["period"]));
        Assert.Matches(@"new shock: 2008Q2 \(.* led by 'B0[1-7]'", (string?)shock["text"]);

        // The same change point or shock is news only once.
        await server.RunAsync("watch");
        Assert.Equal("finished", (string?)(await receiver.NextAsync())["event"]);

        await server.PutAsync(Until("2010Q2") + "\n2010Q2,B01,B02,<all>", "flows");
        await server.RunAsync("watch");
        var failure = await receiver.NextAsync();
        Assert.Equal("failed", (string?)failure["event"]);
        Assert.Contains("'<all>'", (string?)failure["run"]!["error"], StringComparison.Ordinal);
        Assert.Contains("'&lt;all&gt;'", (string?)failure["text"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task It_hears_only_what_was_chosen_and_a_refusal_is_logged_without_its_address()
    {
        using var receiver = new Receiver(404);
        _box.Environment["SIGNEDOT_WEBHOOK"] = receiver.Url;
        using var server = await Server.StartAsync(_box, "--webhook-on", "failed,change-point");
        server.StartWorker();
        await server.PutAsync(new Panel(3).Csv);
        await server.AddAsync("watch");
        await server.RunAsync("watch");
        await server.PutAsync("nonsense");

        await server.RunAsync("watch");
        await server.Process.WaitForLineAsync("not told of 'failed' for run 2 .* status 404");
        await server.RunAsync("watch");

        Assert.Equal(3, (int)(await receiver.NextAsync())["run"]!["number"]!);
        Assert.DoesNotContain(Receiver.Secret, server.Process.Error + server.Process.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("hooks.invalid", null, "https:// URL")]
    [InlineData("http://hooks.invalid/", null, "without TLS")]
    [InlineData("https://hooks.invalid/", "done", "finished, failed, change-point, shock or stalled")]
    [InlineData(null, "failed", "needs --webhook")]
    public void A_wrong_or_unsafe_setting_is_refused(string? url, string? events, string reason)
    {
        var options = new CoordinatorOptions { Webhook = url, WebhookEvents = events is null ? [] : [events] };
        var refusal = Assert.Throws<InvalidInputException>(() => Webhook.From(options, NullLogger.Instance));
        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }
}
