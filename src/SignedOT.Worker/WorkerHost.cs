using Grpc.Core;
using SignedOT.Computation;
using SignedOT.Connections;
using SignedOT.Protocol;

namespace SignedOT.Worker;

/// <summary>A worker: it dials in, solves what it is given, and reconnects for as long as it runs.</summary>
internal static class WorkerHost
{
    /// <param name="options">Where to connect, and what to offer.</param>
    /// <param name="drain">Finishes and reports the tasks that have begun, hands back the rest, and returns.</param>
    /// <param name="abort">Returns at once.</param>
    /// <exception cref="ClusterException">The coordinator turned it away, for its token or its version.</exception>
    public static async Task RunAsync(WorkerOptions options, CancellationToken drain, CancellationToken abort)
    {
        var budget = WorkerBudget.For(options);
        var log = options.Logging.CreateLogger("SignedOT.Worker");
        var hello = new Hello
        {
            ProtocolVersion = Wire.ProtocolVersion,
            NumericsVersion = TaskSpecs.NumericsVersion,
            ProgramVersion = Wire.ProgramVersion,
            Id = Random.Shared.GetHexString(12, lowercase: true),
            Name = options.Name ?? $"{Environment.MachineName}-{Environment.ProcessId}",
            Slots = budget.Slots,
            MemoryBytes = budget.TaskBytes,
        };
        using var connection = new Connection(options.Connection with { Reconnecting = reason => log.Waiting(reason) }, spread: true);
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(drain, abort);
        var inputs = new BlobCache(connection, budget.BlobBytes, abort);
        using var slots = new Slots(new TaskRunner(inputs, budget.DerivedBytes).Run, budget, log);
        try
        {
            while (true)
            {
                (hello.TasksDone, hello.ComputeSeconds) = slots.Totals;
                using var shift = await connection.InsistAsync(server => Shift.BeginAsync(server, hello, leaving.Token), leaving.Token);
                log.Connected(shift.Coordinator, hello.Name, budget.Slots, budget.TaskBytes >> 20);
                try
                {
                    await shift.WorkAsync(inputs, slots, drain, abort);
                }
                catch (RpcException error) when (!abort.IsCancellationRequested)
                {
                    log.Disconnected(shift.Coordinator, Connection.Cause(error.Status));
                }

                // Workers that lose a coordinator together should not all arrive at the next together.
                await Task.Delay(Random.Shared.Next(50, 250), leaving.Token);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or RpcException && leaving.IsCancellationRequested)
        {
            log.Stopped(slots.Totals.Tasks);
        }
    }
}
