using Grpc.Core;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Serving;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;

namespace SignedOT.Coordinator.Services;

internal sealed class WorkerEndpoint(
    Replica replica,
    Dispatcher dispatcher,
    Claims claims,
    BlobEndpoint blobs,
    PieceStore pieces,
    Telemetry telemetry,
    Lifetime lifetime,
    ILogger log) : WorkerService.WorkerServiceBase
{
    public override async Task Work(
        IAsyncStreamReader<WorkerMessage> requestStream, IServerStreamWriter<CoordinatorMessage> responseStream, ServerCallContext context)
    {
        // The timer is kept apart, because cancelling a write that is under way breaks the call, and would hide the cause.
        using var silence = new CancellationTokenSource(Wire.SilenceLimit);
        using var ending = lifetime.Bound(context.CancellationToken);
        await using var timedOut = silence.Token.Register(ending.Cancel);
        var hello = Admit(await requestStream.MoveNext(ending.Token) ? requestStream.Current.Hello : null, context.Peer);
        var worker = new WorkerLink(hello);
        worker.Send(new CoordinatorMessage { Welcome = new() { Coordinator = replica.Id } });
        var sending = SendAsync(worker, responseStream, ending.Token);

        // Not in answer to the worker's, which on a slow link may be queueing behind its reports.
        using var heartbeat = new Timer(
            _ => worker.Send(new() { Heartbeat = new() }), null, Wire.HeartbeatInterval, Wire.HeartbeatInterval);
        dispatcher.Join(worker);
        claims.Changed.Raise();
        if (!hello.Relief)
        {
            log.WorkerJoined(worker.Name, worker.Offer.Slots);
        }

        string? loss = "it closed its connection without draining";
        try
        {
            await ListenAsync(worker, requestStream, silence, ending.Token);
            loss = worker.Draining ? null : loss;
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            loss = lifetime.IsStopping ? null
                : silence.IsCancellationRequested ? $"it was silent for {Wire.SilenceLimit.TotalSeconds} s"
                : "its connection broke";
            throw new RpcException(
                new Status(StatusCode.Unavailable, loss is null ? "it is shutting down" : "it gave this worker up for lost"));
        }
        finally
        {
            Dismiss(worker, loss);
            worker.Outbox.Writer.Complete();
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public override Task ReadInputs(
        ReadBlobsRequest request, IServerStreamWriter<ReadBlobsResponse> responseStream, ServerCallContext context) =>
        blobs.ReadBlobs(request, responseStream, context);

    public override async Task<UploadPieceResponse> UploadReport(UploadPieceRequest request, ServerCallContext context)
    {
        try
        {
            return await blobs.UploadPiece(request, context);
        }
        catch (StoreException error)
        {
            claims.StoreTrouble = error.Message;
            throw;
        }
    }

    private Hello Admit(Hello? hello, string peer)
    {
        if (hello is null)
        {
            throw new InvalidInputException("A worker's first message must be its hello.");
        }

        (hello.Id, hello.Name, hello.ProgramVersion) = (hello.Id.Printable(), hello.Name.Printable(), hello.ProgramVersion.Printable());
        if (hello is not { ProtocolVersion: Wire.ProtocolVersion, NumericsVersion: TaskSpecs.NumericsVersion })
        {
            var reason = $"this worker is signedot {hello.ProgramVersion} "
                + $"(protocol {hello.ProtocolVersion}, numerics {hello.NumericsVersion}), "
                + $"which is incompatible with the coordinator's {Wire.ProgramVersion} (protocol {Wire.ProtocolVersion}, "
                + $"numerics {TaskSpecs.NumericsVersion}). Install the same version on both";
            log.Refused(peer, reason);
            var outdated = hello.ProtocolVersion < Wire.ProtocolVersion || hello.NumericsVersion < TaskSpecs.NumericsVersion;
            throw new RpcException(new Status(StatusCode.FailedPrecondition, reason), outdated ? [new(Wire.OutdatedTrailer, "true")] : []);
        }

        return hello is { Id.Length: > 0, Slots: >= 1 and <= Wire.WorkerSlots, MemoryBytes: > 0 }
            ? hello
            : throw new InvalidInputException($"A worker needs an id, some memory, and from 1 to {Wire.WorkerSlots} slots.");
    }

    private async Task ListenAsync(
        WorkerLink worker, IAsyncStreamReader<WorkerMessage> messages, CancellationTokenSource silence, CancellationToken cancellation)
    {
        while (await messages.MoveNext(cancellation))
        {
            switch (messages.Current)
            {
                case { Report: { Uploaded.IsEmpty: false } notice }:
                    // A slow store is not a silent worker.
                    silence.CancelAfter(Timeout.Infinite);
                    dispatcher.Record(worker, await CollectAsync(notice, cancellation) ?? notice);
                    break;
                case { Report: { } report }:
                    dispatcher.Record(worker, report);
                    break;
                case { Draining: { } draining }:
                    worker.Relieved |= draining.Relieved;
                    dispatcher.Drain(worker);
                    break;
            }

            silence.CancelAfter(Wire.SilenceLimit);
        }
    }

    /// <returns>Null if the store has lost it or is failing. Its tasks then count as not run.</returns>
    private async Task<AssignmentReport?> CollectAsync(AssignmentReport notice, CancellationToken cancellation)
    {
        try
        {
            var content = await pieces.TakeAsync(Hashes.Parse(notice.Uploaded), cancellation);
            return content is null ? null : AssignmentReport.Parser.ParseFrom(content);
        }
        catch (StoreException error)
        {
            claims.StoreTrouble = error.Message;
            return null;
        }
    }

    private static async Task SendAsync(WorkerLink worker, IServerStreamWriter<CoordinatorMessage> stream, CancellationToken cancellation)
    {
        await foreach (var message in worker.Outbox.Reader.ReadAllAsync(cancellation))
        {
            await stream.WriteAsync(message, cancellation);
        }
    }

    private void Dismiss(WorkerLink worker, string? loss)
    {
        dispatcher.Leave(
            worker, loss is null ? null : new(worker.Id, $"The worker {worker.Name} was lost while it held the task: {loss}."));
        if (loss is not null)
        {
            log.WorkerLost(worker.Name, loss);
            telemetry.WorkerLost();
        }
        else if (!worker.Relieved)
        {
            log.WorkerLeft(worker.Name);
        }
    }
}
