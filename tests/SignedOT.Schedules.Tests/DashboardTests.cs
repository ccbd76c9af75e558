using System.Net;
using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using PuppeteerSharp;
using SignedOT.Coordinator;
using SignedOT.Coordinator.Dashboard;
using SignedOT.Coordinator.Serving;
using SignedOT.Schedules.Tests.Rigs;
using SignedOT.Store.Databases;

namespace SignedOT.Schedules.Tests;

public sealed class DashboardTests : IAsyncDisposable
{
    private const string Markup = "<i id=markup>x</i>";

    private static readonly string[] WithDashboard = ["--dashboard", "http://127.0.0.1:0"];

    private readonly Sandbox _box = new();

    public ValueTask DisposeAsync() => _box.DisposeAsync();

    [Fact]
    public async Task The_page_shows_a_study_advance_and_a_worker_leave()
    {
        await using var browser = await HeadlessBrowser.StartAsync();
        var page = browser.Page;
        await StoreFailedStudyAsync();
        using var server = await Server.StartAsync(_box, WithDashboard);
        await browser.OpenAsync(await AddressAsync(server.Process));
        await SignInAsync(page, Server.WorkerToken);
        await ShowsAsync(page, "#refusal", "not the client token");
        await SignInAsync(page, Server.ClientToken);
        await ShowsAsync(page, "#failures", $"1985Q2, local, size.*No room for {Markup}");
        await ShowsAsync(page, "#workers", "No worker is connected");

        await server.PutAsync(new Panel(40).Csv);
        await server.AddAsync("nightly", "30 2 29 2 *", study: Panel.Study.Replace("banks", $"\"{Markup}\"", StringComparison.Ordinal));
        await server.Schedules.TriggerAsync("nightly");
        await ShowsAsync(page, "#studies tr", $"{Markup}.*waiting.*of 119 tasks.*No worker is connected");
        await ShowsAsync(page, "#schedules", "nightly.*running.*Run 1.*29 Feb.*02:30");

        var worker = server.StartWorker(Markup);
        await ShowsAsync(page, "#workers", $"{Markup}.*(idle|busy).*of 2 slots busy");
        await ShowsAsync(page, "#studies tr", "succeeded.*119 of 119 tasks.*Report");
        await ShowsAsync(page, "#schedules", "succeeded.*on totals@1.*Solved 3. of 39 periods.*Report");

        (await worker.StopAsync(Signal.Terminate)).Expect(0);
        await ShowsAsync(page, "#workers", $"{Markup}.*left");
        await ShowsAsync(page, "#figures", "Workers\\s+0");
        Assert.Null(await page.QuerySelectorAsync("#markup"));

        await browser.OpenAsync(await page.EvaluateExpressionAsync<string>("document.querySelector('#schedules a').href"));
        await ShowsAsync(page, "h1", Markup);
        await page.WaitForSelectorAsync(".main-svg");

        Assert.All(browser.Errors, error => Assert.Contains("401", error, StringComparison.Ordinal));
        Assert.All(browser.Requests, url => Assert.StartsWith("http://127.0.0.1:", url, StringComparison.Ordinal));
        Assert.DoesNotContain("the-token-of", string.Concat(browser.Requests) + server.Process.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Its_data_need_the_client_token_and_it_changes_nothing()
    {
        using var server = await Server.StartAsync(_box, WithDashboard);
        using var http = new HttpClient(new HttpClientHandler { UseCookies = false });
        http.BaseAddress = new Uri(await AddressAsync(server.Process));
        var client = ("Authorization", $"Bearer {Server.ClientToken}");
        using var signedIn = await SendAsync(http, HttpMethod.Post, "session", client);
        var cookie = signedIn.Headers.GetValues("Set-Cookie").Single();
        Assert.Contains("httponly", cookie, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain(Server.ClientToken, cookie, StringComparison.Ordinal);
        cookie = cookie.Split(';')[0];

        (string, string)[] refused =
        [
            ("Accept", "*/*"),
            ("Authorization", "Bearer a-token-that-is-wrong"),
            ("Authorization", $"Bearer {Server.WorkerToken}"),
            ("Cookie", cookie.Replace("=", "=9", StringComparison.Ordinal)),
        ];
        foreach (var (path, status) in new[] { ("state", HttpStatusCode.OK), ("reports/unknown", HttpStatusCode.NotFound) })
        {
            Assert.Equal(status, await StatusAsync(http, HttpMethod.Get, path, client));
            Assert.Equal(status, await StatusAsync(http, HttpMethod.Get, path, ("Cookie", cookie)));
            await Assert.AllAsync(
                refused, async header => Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(http, HttpMethod.Get, path, header)));
        }

        Assert.Equal(
            HttpStatusCode.MethodNotAllowed, await StatusAsync(http, HttpMethod.Post, "signedot.v1.StudyService/ListStudies", client));
    }

    [Fact]
    public async Task Without_tokens_it_answers_only_under_a_local_name()
    {
        var (coordinator, _) = await _box.StartCoordinatorAsync(["--store", "cluster", .. WithDashboard]);
        using var http = new HttpClient { BaseAddress = new Uri(await AddressAsync(coordinator)) };

        Assert.Equal(HttpStatusCode.OK, await StatusAsync(http, HttpMethod.Get, "state", ("Host", "localhost")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(http, HttpMethod.Get, "state", ("Host", "[::1]:7080")));
        Assert.Equal(HttpStatusCode.MisdirectedRequest, await StatusAsync(http, HttpMethod.Get, "state", ("Host", "elsewhere.invalid")));
    }

    [Theory]
    [InlineData("http://0.0.0.0:7080", "without TLS and tokens")]
    [InlineData("https://127.0.0.1:7080", "needs a certificate")]
    public void Its_address_is_held_to_the_rules_of_the_others(string url, string reason)
    {
        var options = new CoordinatorOptions { Dashboard = new DashboardOptions(url, (_, _, _) => Task.CompletedTask) };
        var refusal = Assert.Throws<InvalidInputException>(() => new Listeners(options, NullLogger.Instance));
        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
    }

    private static async Task<string> AddressAsync(ChildProcess coordinator) =>
        (await coordinator.WaitForLineAsync(@"Serving the dashboard on (\S+)")).Groups[1].Value;

    private static async Task SignInAsync(IPage page, string token)
    {
        await page.WaitForSelectorAsync("#token", new WaitForSelectorOptions { Visible = true });
        await page.TypeAsync("#token", token);
        await page.Keyboard.PressAsync("Enter");
    }

    private static Task<string> ShowsAsync(IPage page, string selector, string pattern) => Server.UntilAsync(
        () => page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector)?.innerText ?? ''", selector),
        text => System.Text.RegularExpressions.Regex.IsMatch(text, $"(?s){pattern}"));

    private static async Task<HttpResponseMessage> SendAsync(
        HttpClient http, HttpMethod method, string path, (string Name, string Value) header)
    {
        using var request = new HttpRequestMessage(method, path) { Headers = { { header.Name, header.Value } } };
        return await http.SendAsync(request, Server.Cancellation);
    }

    private static async Task<HttpStatusCode> StatusAsync(HttpClient http, HttpMethod method, string path, (string, string) header)
    {
        using var response = await SendAsync(http, method, path, header);
        return response.StatusCode;
    }

    /// <summary>No input makes a task fail, so a finished study is edited to look as if one had.</summary>
    private async Task StoreFailedStudyAsync()
    {
        _box.Write("totals.csv", new Panel(3).Csv);
        _box.Write("study.yaml", Panel.Study.Replace("dataset:totals", "totals.csv", StringComparison.Ordinal));
        (await _box.RunAsync("run", "study.yaml", "--store", "cluster", "--out", "out", "--no-report", "--no-analysis")).Expect(0);
        await using var store = new SqliteDatabase(_box["cluster"], SqliteMode.Fast);
        await store.OpenAsync(Server.Cancellation);
        var failure = new TaskFailure { Task = "1985Q2, local, size", Reason = $"No room for {Markup}" };
        await store.ExecuteAsync(
            "UPDATE studies SET state = $1, solved = solved - 1, failed = 1", [(int)StudyState.Failed], Server.Cancellation);
        await store.ExecuteAsync("INSERT INTO failures SELECT id, 0, 0, $1 FROM studies", [failure.ToByteArray()], Server.Cancellation);
    }
}
