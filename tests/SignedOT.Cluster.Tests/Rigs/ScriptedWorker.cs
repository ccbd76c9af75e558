using System.Threading.Channels;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using SignedOT.Computation;
using SignedOT.Connections;
using Channel = System.Threading.Channels.Channel;

namespace SignedOT.Cluster.Tests.Rigs;

/// <summary>
/// The worker's side of the protocol, a step at a time, so that a test can force an order of events. It keeps up its heartbeat.
/// </summary>
internal sealed class ScriptedWorker : IDisposable
{
    private readonly GrpcChannel _channel;
    private readonly AsyncDuplexStreamingCall<WorkerMessage, CoordinatorMessage> _call;
    private readonly Channel<WorkerMessage> _outbox = Channel.CreateUnbounded<WorkerMessage>();
    private readonly Timer _heartbeat;

    public ScriptedWorker(string address, Action<Hello>? change = null)
    {
        var hello = new Hello
        {
            ProtocolVersion = Wire.ProtocolVersion,
            NumericsVersion = TaskSpecs.NumericsVersion,
            Id = Guid.NewGuid().ToString(),
            Name = "scripted",
            Slots = 1,
            MemoryBytes = 1L << 32,
        };
        change?.Invoke(hello);
        _channel = Channels.Open(new Uri(address), new ConnectionOptions([address]));
        _call = new WorkerService.WorkerServiceClient(_channel).Work();
        Send(new() { Hello = hello });
        _heartbeat = new Timer(_ => Send(new() { Heartbeat = new() }), null, Wire.HeartbeatInterval, Wire.HeartbeatInterval);
        _ = SendAsync();
    }

    /// <summary>Skips all other messages.</summary>
    public async Task<T> NextAsync<T>(Func<CoordinatorMessage, T?> pick, CancellationToken cancellation)
    {
        while (await _call.ResponseStream.MoveNext(cancellation))
        {
            if (pick(_call.ResponseStream.Current) is { } picked)
            {
                return picked;
            }
        }

        throw new InvalidOperationException("The coordinator ended the stream.");
    }

    public Task<Assignment> NextAssignmentAsync() => NextAsync(message => message.Assignment, Limit);

    /// <summary>The report of a worker that really solves the tasks.</summary>
    public static AssignmentReport Solve(Assignment assignment, IBlobSource blobs)
    {
        var runner = new TaskRunner(blobs, 1 << 24);
        var results = assignment.Tasks.Select(task => runner.Run(TaskSpec.Parser.ParseFrom(task), CancellationToken.None));
        return new AssignmentReport
        {
            Assignment = assignment.Id,
            Last = true,
            Tasks = { results.Select((result, index) => new TaskReport { Index = index, Result = result.ToByteString(), Seconds = 0.01 }) },
        };
    }

    public void Report(AssignmentReport report) => Send(new() { Report = report });

    public void Dispose()
    {
        _heartbeat.Dispose();
        _outbox.Writer.TryComplete();
        _call.Dispose();
        _channel.Dispose();
    }

    private void Send(WorkerMessage message) => _outbox.Writer.TryWrite(message);

    private async Task SendAsync()
    {
        await foreach (var message in _outbox.Reader.ReadAllAsync())
        {
            await _call.RequestStream.WriteAsync(message).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
