using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Polly;
using Polly.Retry;
using SignedOT.Protocol;
using SignedOT.Store.Schedules;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Schedules;

/// <summary>
/// Posts the end of each run, or its stalling, to the operator's address. No client can choose where a coordinator sends anything, and
/// the address is never logged, because it often holds a secret.
/// </summary>
internal sealed class Webhook : IDisposable
{
    private const string Finished = "finished";
    private const string Failed = "failed";
    private const string ChangePoint = "change-point";
    private const string Shock = "shock";
    private const string Stalled = "stalled";
    private const int Retries = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Uri _address;
    private readonly IReadOnlyList<string> _events;
    private readonly ILogger _log;
    private readonly HttpClient _client = new(new SocketsHttpHandler { AllowAutoRedirect = false }) { Timeout = Patience };

    private readonly ResiliencePipeline _retries = new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => ValueTask.FromResult(IsPassing(attempt.Outcome.Exception)),
            MaxRetryAttempts = Retries,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromSeconds(1),
        })
        .Build();

    private Webhook(Uri address, IReadOnlyList<string> events, ILogger log) => (_address, _events, _log) = (address, events, log);

    public static IReadOnlyList<string> Events { get; } = [Finished, Failed, ChangePoint, Shock, Stalled];

    /// <returns>Null if the operator has set none.</returns>
    /// <exception cref="InvalidInputException">An option is wrong or unsafe.</exception>
    public static Webhook? From(CoordinatorOptions options, ILogger log)
    {
        var events = options.WebhookEvents.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).ToList();
        var address = Uri.TryCreate(options.Webhook, UriKind.Absolute, out var uri) && uri is { Scheme: "http" or "https", UserInfo: "" }
            ? uri
            : null;
        var problem = (options.Webhook, address) switch
        {
            (null, _) => events.Count > 0 ? "--webhook-on needs --webhook URL." : null,
            (_, null) => "--webhook takes an https:// URL, with no user name or password before its host.",
            (_, { Scheme: "http", IsLoopback: false }) when !options.Insecure =>
                "--webhook would send findings to another machine without TLS. Use https://, or --insecure on a network that you trust.",
            _ => events.Except(Events).FirstOrDefault() is { } unknown
                ? $"--webhook-on takes {Phrase.Either(Events)}, not {Phrase.Quote(unknown)}."
                : null,
        };
        return problem is not null ? throw new InvalidInputException(problem)
            : address is null ? null
            : new Webhook(address, events.Count > 0 ? events : Events, log);
    }

    /// <summary>A receiver that stays out of reach is given up on, with a warning.</summary>
    public async Task AnnounceAsync(RunRecord record, CancellationToken cancellation)
    {
        var run = record.Run;
        string?[] events = run switch
        {
            { State: RunState.Running } => [Stalled],
            { State: RunState.Failed } => [Failed],
            _ => [Finished, run.NewChangePoints.Count > 0 ? ChangePoint : null, run.NewShocks.Count > 0 ? Shock : null],
        };
        foreach (var name in events.OfType<string>().Intersect(_events))
        {
            var body = Body(record, name).ToJsonString();
            try
            {
                await _retries.ExecuteAsync(token => PostAsync(body, token), cancellation);
            }
            catch (Exception error) when (error is HttpRequestException || IsPassing(error))
            {
                _log.WebhookFailed($"'{name}' for run {run.Number} of schedule {run.Schedule}", error switch
                {
                    HttpRequestException { StatusCode: { } status } => $"It answered with status {(int)status}.",
                    HttpRequestException failure => $"It could not be reached: {failure.HttpRequestError}.",
                    _ => "It did not answer in time.",
                });
            }
        }
    }

    public void Dispose() => _client.Dispose();

    private async ValueTask PostAsync(string body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, _address);
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");
        using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        response.EnsureSuccessStatusCode();
    }

    private static bool IsPassing(Exception? error) => error is TaskCanceledException { InnerException: TimeoutException }
        || (error is HttpRequestException failure && (int?)failure.StatusCode is null or 408 or 429 or >= 500);

    private static JsonObject Body(RunRecord record, string name)
    {
        var run = record.Run;
        var text = $"Run {run.Number} of schedule {run.Schedule} " + name switch
        {
            ChangePoint => $"found a new change point: {Phrase.List(run.NewChangePoints)}.",
            Shock => $"found a new shock: {RunShocks.Describe(run.NewShocks)}.",
            _ => $"{name}. {string.Join(' ', run.Summary)}",
        };
        return new JsonObject
        {
            ["id"] = $"{record.Schedule}-{run.Number}-{name}",
            ["event"] = name,

            // Chat services show this field, and would take a label in angle brackets for a link or a mention.
            ["text"] = text.Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal)
                .Replace(">", "&gt;", StringComparison.Ordinal),
            ["run"] = RunJson.Of(run),
        };
    }
}
