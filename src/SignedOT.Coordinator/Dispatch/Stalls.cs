using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>A study none of whose remaining tasks fits a worker.</summary>
/// <param name="Message">Says what it needs.</param>
/// <param name="Rounds">How many reviews in a row have found it so.</param>
/// <param name="Seen">When the last of them did.</param>
internal sealed record Stall(string Message, int Rounds, long Seen);

/// <summary>Knows which studies wait for a larger worker. Each replica finds that out for itself, since it sees all workers.</summary>
internal sealed class Stalls(BatchStore batches)
{
    // An autoscaler takes away the workers that were too small. It is asked for one again after this long, in case they have grown.
    private const long RememberedMilliseconds = 3_600_000;

    // A worker that is only restarting would be back by then, and a pool that is shrinking would be gone.
    private const int LastingRounds = 5;

    private volatile Dictionary<StudyRun, Stall> _stalls = [];
    private Dictionary<StudyRun, long> _pending = [];

    public static TimeSpan Interval { get; } = TimeSpan.FromSeconds(1);

    /// <summary>As of the last review, and only once it has lasted.</summary>
    public Stall? Of(StudyRun run) => _stalls.GetValueOrDefault(run) is { Rounds: >= LastingRounds } stall ? stall : null;

    /// <param name="running">Every running study.</param>
    /// <param name="workers">Those that take work.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task ReviewAsync(List<StudyRecord> running, List<WorkerStatus> workers, CancellationToken cancellation)
    {
        var (stalls, now) = (new Dictionary<StudyRun, Stall>(), Environment.TickCount64);
        foreach (var study in running.Where(study => _pending.GetValueOrDefault(study.Run) == study.Pending))
        {
            if (workers.Count == 0 && Of(study.Run) is { } lasting && now - lasting.Seen < RememberedMilliseconds)
            {
                stalls[study.Run] = lasting;
            }
            else if (await NeedAsync(study, workers, cancellation) is { } message)
            {
                stalls[study.Run] = new Stall(message, (_stalls.GetValueOrDefault(study.Run)?.Rounds ?? 0) + 1, now);
            }
        }

        (_stalls, _pending) = (stalls, running.ToDictionary(study => study.Run, study => study.Pending));
    }

    /// <returns>What the study needs, if none of its remaining tasks fits one of these workers.</returns>
    public async Task<string?> NeedAsync(StudyRecord study, List<WorkerStatus> workers, CancellationToken cancellation)
    {
        if (workers.Count == 0 || study is { Pending: 0 } or { NextPosition: > 0 })
        {
            return null;
        }

        var largest = workers.Max(worker => worker.MemoryBytes);
        if (await batches.HeadsAsync(study.Run, largest, 1, cancellation) is not []
            || await batches.LargestAsync(study.Run, cancellation) is var needed && needed <= largest)
        {
            return null;
        }

        // Tasks get three quarters of a worker's memory, which is four fifths of its machine's. The margins outweigh the rounding.
        const long Margin = 8 << 20;
        var memory = (needed / 3 * 4) + Margin;
        return $"A task needs {Text.Size(needed)} of memory, and the largest worker has {Text.Size(largest)} for tasks. "
            + $"It takes a worker with --memory of at least {Text.Size(memory)}, "
            + $"or without that flag a machine or container of {Text.Size((memory / 4 * 5) + Margin)}.";
    }
}
