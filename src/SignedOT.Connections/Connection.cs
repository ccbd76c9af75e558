using System.Diagnostics;
using System.Security.Authentication;
using Grpc.Core;
using Grpc.Net.Client;
using Polly;
using Polly.Retry;
using SignedOT.Protocol;

namespace SignedOT.Connections;

/// <summary>Calls one replica for as long as it answers, and then the next, with backoff and jitter.</summary>
internal sealed class Connection : IDisposable
{
    // An address that never answered is more likely mistyped than down.
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ConnectionOptions _options;
    private readonly GrpcChannel[] _channels;
    private readonly Lazy<ResiliencePipeline> _retries = new(Retries);
    private int _current;
    private volatile bool _answered;

    /// <param name="options">Where to connect.</param>
    /// <param name="spread">Starts at a random address, so that many callers with one list share the replicas.</param>
    public Connection(ConnectionOptions options, bool spread = false)
    {
        _options = options;
        _channels = [.. Channels.Addresses(options).Select(address => Channels.Open(address, options))];
        _current = spread ? Random.Shared.Next(_channels.Length) : 0;
    }

    /// <summary>Makes a call that is safe to repeat, riding out a short outage.</summary>
    /// <exception cref="InvalidInputException">The coordinator found fault with the request.</exception>
    /// <exception cref="ClusterException">Any other failure.</exception>
    public Task<T> CallAsync<T>(Func<CallInvoker, Task<T>> call, CancellationToken cancellation) =>
        CallAsync(call, () => _answered ? Patience : FirstPatience, cancellation);

    /// <summary>Like <see cref="CallAsync{T}(Func{CallInvoker, Task{T}}, CancellationToken)"/>, but outlasts any outage.</summary>
    public Task<T> InsistAsync<T>(Func<CallInvoker, Task<T>> call, CancellationToken cancellation) =>
        CallAsync(call, () => TimeSpan.MaxValue, cancellation);

    /// <summary>A write to a call that has ended throws any of these, depending on how far it had got.</summary>
    public static bool IsBrokenWrite(Exception error) =>
        error is RpcException or IOException or InvalidOperationException or OperationCanceledException;

    public static string Cause(Status status) => status.DebugException?.GetBaseException() switch
    {
        ObjectDisposedException => "the connection was closed",
        var error => (error?.Message ?? status.Detail).TrimEnd('.'),
    };

    public void Dispose()
    {
        foreach (var channel in _channels)
        {
            channel.Dispose();
        }
    }

    private async Task<T> CallAsync<T>(Func<CallInvoker, Task<T>> call, Func<TimeSpan> patience, CancellationToken cancellation)
    {
        var attempts = 0;
        var outageStart = 0L;
        try
        {
            return await AttemptAsync(cancellation);
        }
        catch (RpcException)
        {
            // Most processes never see an outage, and so never pay for building the pipeline.
            return await _retries.Value.ExecuteAsync(AttemptAsync, cancellation);
        }

        async ValueTask<T> AttemptAsync(CancellationToken token)
        {
            var index = _current;
            try
            {
                var answer = await call(_channels[index].CreateCallInvoker());
                _answered = true;
                return answer;
            }
            catch (RpcException error)
            {
                token.ThrowIfCancellationRequested();
                if (!IsOutage(error.Status))
                {
                    throw Refusal(error, _channels[index].Target);
                }

                Interlocked.CompareExchange(ref _current, (index + 1) % _channels.Length, index);
                var reason = _answered && error.Status.DebugException is not null
                    ? $"The connection to {_channels[index].Target} failed, in the network or at the coordinator: {Cause(error.Status)}."
                    : $"The coordinator at {_channels[index].Target} is not available: {Cause(error.Status)}.";
                if (++attempts == 1)
                {
                    outageStart = Stopwatch.GetTimestamp();
                    _options.Reconnecting?.Invoke($"{reason} Trying again.");
                }
                else if (attempts >= _channels.Length && Stopwatch.GetElapsedTime(outageStart) > patience())
                {
                    throw new ClusterException($"{reason} Check that it is running, and its address, with http or https.", error);
                }

                throw;
            }
        }
    }

    private static ResiliencePipeline Retries() => new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is RpcException),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromMilliseconds(100),
            MaxDelay = TimeSpan.FromSeconds(2),
        })
        .Build();

    /// <summary>Whether a call failed on its way, and not for anything in it.</summary>
    private static bool IsOutage(Status status) => !IsTlsFailure(status)
        && (status.StatusCode is StatusCode.Unavailable or StatusCode.Cancelled or StatusCode.DeadlineExceeded
            || status.DebugException is IOException or HttpRequestException or ObjectDisposedException);

    private static bool IsTlsFailure(Status status) => status.DebugException?.InnerException is AuthenticationException;

    private static Exception Refusal(RpcException error, string target) => error.StatusCode switch
    {
        _ when IsTlsFailure(error.Status) => new ClusterException(
            $"No TLS connection to {target} could be made: {Cause(error.Status)}. "
            + "Check that it serves https under this name, and give --ca FILE if its certificate is from a private authority.",
            error),
        _ when error.Status.Detail.EndsWith("HTTP status code: 413", StringComparison.Ordinal) => new ClusterException(
            $"A proxy at {target} refused a request as too large (HTTP 413). Raise its limit: for nginx, client_max_body_size 0.", error),
        StatusCode.InvalidArgument or StatusCode.NotFound => new InvalidInputException(error.Status.Detail),
        StatusCode.Unimplemented => new ClusterException(
            $"{target} does not know this call. It is an older coordinator, or another program.", error),
        _ => new ClusterException($"The coordinator at {target} refused: {Cause(error.Status)}.", error),
    };
}
