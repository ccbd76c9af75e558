using System.Collections.Concurrent;
using System.Threading.Channels;
using Grpc.Core;
using SignedOT.Connections;
using SignedOT.Protocol;
using Channel = System.Threading.Channels.Channel;

namespace SignedOT.Worker;

/// <summary>One stream to one coordinator. What was assigned on it is dropped when it ends, because it will run elsewhere.</summary>
internal sealed class Shift : IDisposable
{
    private static readonly TimeSpan WelcomeLimit = TimeSpan.FromSeconds(4);

    private readonly AsyncDuplexStreamingCall<WorkerMessage, CoordinatorMessage> _call;
    private readonly Channel<WorkerMessage> _outbox = Channel.CreateUnbounded<WorkerMessage>();
    private readonly Channel<Job> _arrivals = Channel.CreateUnbounded<Job>();
    private readonly ConcurrentDictionary<long, Job> _jobs = new();
    private volatile bool _draining;

    private Shift(CallInvoker server) => _call = new WorkerService.WorkerServiceClient(server).Work();

    public string Coordinator { get; private set; } = "";

    public static async Task<Shift> BeginAsync(CallInvoker server, Hello hello, CancellationToken cancellation)
    {
        var shift = new Shift(server);
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            patience.CancelAfter(WelcomeLimit);
            shift._outbox.Writer.TryWrite(new WorkerMessage { Hello = hello.Clone() });
            _ = shift.SendAsync();
            shift.Coordinator = (await shift.ReceiveAsync(patience.Token))?.Welcome?.Coordinator ?? throw Lost("it closed the connection");
            return shift;
        }
        catch
        {
            shift.Dispose();
            throw;
        }
    }

    /// <summary>Returns when the coordinator ends the stream in good order, as it does after a drain.</summary>
    public async Task WorkAsync(BlobCache inputs, Slots slots, CancellationToken drain, CancellationToken abort)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(abort);
        using var heartbeat = new Timer(_ => Send(new() { Heartbeat = new() }), null, Wire.HeartbeatInterval, Wire.HeartbeatInterval);
        using var draining = drain.Register(() => Drain(slots));
        var admitting = AdmitAsync(inputs, slots, silence.Token);
        try
        {
            silence.CancelAfter(Wire.SilenceLimit);
            while (await ReceiveAsync(silence.Token) is { } message)
            {
                silence.CancelAfter(Wire.SilenceLimit);
                if (message.Assignment is { } assignment)
                {
                    Accept(assignment, slots);
                }
                else if (message.Revocation is { } revocation && _jobs.TryGetValue(revocation.Assignment, out var job))
                {
                    slots.Close([job], interrupt: true);
                }
            }
        }
        finally
        {
            // The stream goes first, so that the tasks cut short below are never reported as merely not run.
            Dispose();
            slots.Close(_jobs.Values, interrupt: true);
            await silence.CancelAsync();
            await admitting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        _call.Dispose();
        _outbox.Writer.TryComplete();
    }

    private void Accept(Assignment assignment, Slots slots)
    {
        var job = _jobs[assignment.Id] = new Job(assignment, Report);
        if (_draining)
        {
            slots.Close([job], interrupt: false);
        }
        else
        {
            _arrivals.Writer.TryWrite(job);
        }
    }

    // One at a time, so that an input that two assignments share is fetched once.
    private async Task AdmitAsync(BlobCache inputs, Slots slots, CancellationToken cancellation)
    {
        await foreach (var job in _arrivals.Reader.ReadAllAsync(cancellation))
        {
            await inputs.PrefetchAsync(job.Tasks.SelectMany(task => task.Inputs).Select(hash => new ContentHash(hash)), cancellation);
            slots.Add(job);
        }
    }

    private void Report(AssignmentReport report)
    {
        Send(new WorkerMessage { Report = report });
        if (report.Last)
        {
            _jobs.TryRemove(report.Assignment, out _);
            LeaveIfDrained();
        }
    }

    private void Drain(Slots slots)
    {
        Send(new WorkerMessage { Draining = new() });
        _draining = true;
        slots.Close(_jobs.Values, interrupt: false);
        LeaveIfDrained();
    }

    private void LeaveIfDrained()
    {
        if (_draining && _jobs.IsEmpty)
        {
            _outbox.Writer.TryComplete();
        }
    }

    private void Send(WorkerMessage message) => _outbox.Writer.TryWrite(message);

    private async Task SendAsync()
    {
        try
        {
            await foreach (var message in _outbox.Reader.ReadAllAsync())
            {
                await _call.RequestStream.WriteAsync(message);
            }

            await _call.RequestStream.CompleteAsync();
        }
        catch (Exception error) when (Connection.IsBrokenWrite(error))
        {
            // The call has ended, and the reader learns why.
        }
    }

    private async Task<CoordinatorMessage?> ReceiveAsync(CancellationToken patience)
    {
        try
        {
            return await _call.ResponseStream.MoveNext(patience) ? _call.ResponseStream.Current : null;
        }
        catch (RpcException) when (patience.IsCancellationRequested)
        {
            throw Lost("it does not answer");
        }
    }

    private static RpcException Lost(string reason) => new(new Status(StatusCode.Unavailable, reason));
}
