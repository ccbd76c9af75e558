using Grpc.Core;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Coordinator.Serving;
using SignedOT.Protocol;

namespace SignedOT.Coordinator.Services;

internal sealed class WorkerEndpoint(
    Replica replica, Dispatcher dispatcher, Claims claims, BlobEndpoint blobs, Telemetry telemetry, Lifetime lifetime, ILogger log)
    : WorkerService.WorkerServiceBase
{
    public override async Task Work(
        IAsyncStreamReader<WorkerMessage> requestStream, IServerStreamWriter<CoordinatorMessage> responseStream, ServerCallContext context)
    {
        using var silence = lifetime.Bound(context.CancellationToken);
        silence.CancelAfter(Wire.SilenceLimit);
        var worker = new WorkerLink(Admit(await requestStream.MoveNext(silence.Token) ? requestStream.Current.Hello : null, context.Peer));
        worker.Send(new CoordinatorMessage { Welcome = new() { Coordinator = replica.Id } });
        var sending = SendAsync(worker, responseStream, silence.Token);
        dispatcher.Join(worker);
        claims.Changed.Raise();
        log.WorkerJoined(worker.Name, worker.Offer.Slots);
        string? loss = "it closed its connection without draining";
        try
        {
            await ListenAsync(worker, requestStream, silence);
            loss = worker.Draining ? null : loss;
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            var silent = error is OperationCanceledException
                && silence.IsCancellationRequested && !context.CancellationToken.IsCancellationRequested;
            loss = lifetime.IsStopping ? null : silent ? $"it was silent for {Wire.SilenceLimit.TotalSeconds} s" : "its connection broke";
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
            throw new RpcException(new Status(StatusCode.FailedPrecondition, reason));
        }

        return hello is { Id.Length: > 0, Slots: >= 1 and <= Wire.WorkerSlots, MemoryBytes: > 0 }
            ? hello
            : throw new InvalidInputException($"A worker needs an id, some memory, and from 1 to {Wire.WorkerSlots} slots.");
    }

    private async Task ListenAsync(WorkerLink worker, IAsyncStreamReader<WorkerMessage> messages, CancellationTokenSource silence)
    {
        while (await messages.MoveNext(silence.Token))
        {
            silence.CancelAfter(Wire.SilenceLimit);
            switch (messages.Current)
            {
                case { Report: { } report }:
                    dispatcher.Record(worker, report);
                    break;
                case { Heartbeat: { } heartbeat }:
                    worker.Send(new CoordinatorMessage { Heartbeat = heartbeat });
                    break;
                case { Draining: not null }:
                    dispatcher.Drain(worker);
                    break;
            }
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
        dispatcher.Leave(worker, loss is null ? null : $"The worker {worker.Name} was lost while it held the task: {loss}.");
        if (loss is null)
        {
            log.WorkerLeft(worker.Name);
        }
        else
        {
            log.WorkerLost(worker.Name, loss);
            telemetry.WorkerLost();
        }
    }
}
