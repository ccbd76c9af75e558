using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Worker;

namespace SignedOT.Cluster.Tests.Dispatch;

public sealed class SlotsTests
{
    [Fact]
    public async Task Slots_share_an_assignment_as_far_as_memory_allows()
    {
        using var pair = new Barrier(2);
        var (running, most) = (0, 0);
        TaskResult Run(TaskSpec task, CancellationToken cancellation)
        {
            Interlocked.Increment(ref running);
            pair.SignalAndWait(Limit);
            most = Math.Max(most, Volatile.Read(ref running));
            pair.SignalAndWait(Limit);
            Interlocked.Decrement(ref running);
            return new TaskResult();
        }

        var reports = await RunAsync(Run, slots: 4, tasks: 10, memoryBytes: 40);

        Assert.Equal(2, most);
        Assert.Equal(
            Enumerable.Range(0, 10),
            reports.SelectMany(report => report.Tasks).Where(task => task.HasResult).Select(task => task.Index).Order());
    }

    [Fact]
    public async Task A_task_that_throws_spoils_no_other_and_large_results_go_in_parts()
    {
        static TaskResult Run(TaskSpec task, CancellationToken cancellation) => task.NumericsVersion switch
        {
            0 => throw new InvalidInputException("Bad input."),
            1 => throw new InvalidOperationException("A bug."),
            _ => new TaskResult { Solve = new() { BandPower = { new double[Wire.ChunkBytes / sizeof(double)] } } },
        };

        var reports = await RunAsync(Run, slots: 1, tasks: 5, memoryBytes: 1);

        Assert.Equal([3, 1, 1], reports.Select(report => report.Tasks.Count));
        Assert.Equal(("Bad input.", "InvalidOperationException: A bug."), (reports[0].Tasks[0].Refusal, reports[0].Tasks[1].Error));
    }

    /// <summary>Runs one assignment on a worker with 100 bytes. Each task has its index for a version.</summary>
    private static async Task<List<AssignmentReport>> RunAsync(
        Func<TaskSpec, CancellationToken, TaskResult> run, int slots, int tasks, long memoryBytes)
    {
        using var pool = new Slots(run, new WorkerBudget(slots, TaskBytes: 100, 0, 0), NullLogger.Instance);
        var specs = Enumerable.Range(0, tasks).Select(index => new TaskSpec { NumericsVersion = index }.ToByteString());
        var (reports, done) = (new List<AssignmentReport>(), new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        pool.Add(new Job(new Assignment { MemoryBytes = memoryBytes, Tasks = { specs } }, report =>
        {
            reports.Add(report);
            _ = report.Last && done.TrySetResult();
        }));
        await done.Task.WaitAsync(Limit);
        return reports;
    }
}
