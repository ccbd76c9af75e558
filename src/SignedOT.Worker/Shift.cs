using System.Collections.Concurrent;
using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using SignedOT.Connections;
using SignedOT.Protocol;
using Channel = System.Threading.Channels.Channel;

namespace SignedOT.Worker;

/// <summary>One stream to one coordinator. What was assigned on it is dropped when it ends, because it will run elsewhere.</summary>
internal sealed class Shift : IDisposable
{
    private static readonly TimeSpan WelcomeLimit = TimeSpan.FromSeconds(4);

    private readonly AsyncDuplexStreamingCall<WorkerMessage, CoordinatorMessage> _call;
    private readonly Outbox _outbox = new();
    private readonly Channel<Job> _arrivals = Channel.CreateUnbounded<Job>();
    private readonly ConcurrentDictionary<long, Job> _jobs = new();
    private volatile bool _draining;
    private volatile bool _relieved;

    private Shift(CallInvoker server) => _call = new WorkerService.WorkerServiceClient(server).Work();

    public string Coordinator { get; private set; } = "";

    /// <inheritdoc cref="Outbox.Filled"/>
    public Task Filled => _outbox.Filled;

    public static async Task<Shift> BeginAsync(CallInvoker server, Hello hello, CancellationToken cancellation)
    {
        var shift = new Shift(server);
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            patience.CancelAfter(WelcomeLimit);
            shift._outbox.Send(new WorkerMessage { Hello = hello.Clone() });
            _ = shift._outbox.WriteAsync(shift._call.RequestStream);
            shift.Coordinator = (await shift.ReceiveAsync(patience.Token))?.Welcome?.Coordinator ?? throw Lost("it closed the connection");

            // A coordinator sends neither header.
            shift._outbox.IsProxied = (await shift._call.ResponseHeadersAsync).Any(header => header.Key is "server" or "via");
            return shift;
        }
        catch (RpcException refusal)
            when (refusal.StatusCode == StatusCode.FailedPrecondition && refusal.Trailers.Get(Wire.OutdatedTrailer) is null)
        {
            // In a rolling upgrade the next replica may be a newer one, and this one soon will be.
            shift.Dispose();
            throw Lost(refusal.Status.Detail);
        }
        catch
        {
            shift.Dispose();
            throw;
        }
    }

    /// <summary>Returns when the coordinator ends the stream in good order, as it does after a drain.</summary>
    public async Task WorkAsync(
        BlobCache inputs, Uploads uploads, Slots slots, ILogger log, CancellationToken drain, CancellationToken abort)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(abort);
        using var heartbeat = new Timer(
            _ => _outbox.Send(new WorkerMessage { Heartbeat = new() }), null, Wire.HeartbeatInterval, Wire.HeartbeatInterval);
        using var draining = drain.Register(() => Drain(slots));
        var chores = Task.WhenAll(
            AdmitAsync(inputs, slots, silence.Token),
            _outbox.ForwardReportsAsync(uploads, reason => log.ReportLost(reason), silence.Token));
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
            await chores.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Asks for no more work, because another shift has begun. It ends once it has finished what it has.</summary>
    public void Relieve()
    {
        _outbox.Send(new WorkerMessage { Draining = new() { Relieved = true } });
        _relieved = true;
        LeaveIfDrained();
    }

    public void Dispose()
    {
        _call.Dispose();
        _outbox.Abandon();
    }

    private void Accept(Assignment assignment, Slots slots)
    {
        var job = _jobs[assignment.Id] = new Job(assignment, Report);
        if (_draining || _relieved)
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
        _outbox.Send(report);
        if (report.Last)
        {
            _jobs.TryRemove(report.Assignment, out _);
            LeaveIfDrained();
        }
    }

    private void Drain(Slots slots)
    {
        _outbox.Send(new WorkerMessage { Draining = new() });
        _draining = true;
        slots.Close(_jobs.Values, interrupt: false);
        LeaveIfDrained();
    }

    private void LeaveIfDrained()
    {
        if ((_draining || _relieved) && _jobs.IsEmpty)
        {
            _outbox.Complete();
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
