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
    /// <exception cref="ClusterException">The coordinator turned it away, for its token or as too old.</exception>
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
        var dialling = options.Connection with { Reconnecting = reason => log.Waiting(reason) };
        using var connection = new Connection(dialling, spread: true);

        // Inputs come over a connection of their own, or the coordinator's heartbeats would queue behind them.
        using var transfers = new Connection(dialling, spread: true);
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(drain, abort);
        var (inputs, uploads) = (new BlobCache(options.AtHand, transfers, budget.BlobBytes, abort), new Uploads(transfers));
        var runner = new TaskRunner(inputs, budget.DerivedBytes);
        using var slots = new Slots(Run, budget, log);
        var shifts = new List<Task>();
        try
        {
            for (Shift? full = null; ;)
            {
                ((hello.TasksDone, hello.ComputeSeconds), hello.Relief) = (slots.Totals, full is not null);
                var shift = await connection.InsistAsync(server => Shift.BeginAsync(server, hello, leaving.Token), leaving.Token);
                if (full is null)
                {
                    log.Connected(shift.Coordinator, hello.Name, budget.Slots, budget.TaskBytes >> 20);
                }

                full?.Relieve();
                shifts.RemoveAll(earlier => earlier.IsCompletedSuccessfully);
                shifts.Add(WorkAsync(shift));
                await await Task.WhenAny(shifts[^1], shift.Filled);
                if ((full = shifts[^1].IsCompleted ? null : shift) is null)
                {
                    // Workers that lose a coordinator together should not all arrive at the next together.
                    await Task.Delay(Random.Shared.Next(50, 250), leaving.Token);
                }
            }
        }
        catch (Exception error) when (error is OperationCanceledException or RpcException && IsLeaving())
        {
            await Task.WhenAll(shifts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            log.Stopped(slots.Totals.Tasks);
        }

        // The linked token may follow these a moment later, by when a shift has already failed for them.
        bool IsLeaving() => drain.IsCancellationRequested || abort.IsCancellationRequested;

        TaskResult Run(TaskSpec task, CancellationToken cancellation)
        {
            log.Beginning(task.WorkCase);
            return runner.Run(task, cancellation);
        }

        async Task WorkAsync(Shift shift)
        {
            try
            {
                await shift.WorkAsync(inputs, uploads, slots, log, drain, abort);
            }
            catch (RpcException error) when (!abort.IsCancellationRequested)
            {
                log.Disconnected(shift.Coordinator, Connection.Cause(error.Status));
            }
        }
    }
}
