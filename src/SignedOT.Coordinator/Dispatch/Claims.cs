using Quartz;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>A job that this replica has scheduled or is running.</summary>
/// <param name="Key">The job.</param>
/// <param name="Run">Whose work it is.</param>
/// <param name="MemoryBytes">What its batch needs, or null if it plans.</param>
internal sealed record Claim(JobKey Key, StudyRun Run, long? MemoryBytes);

/// <summary>This replica's window of jobs: which they are, whether they are running, and the means to stop them.</summary>
internal sealed class Claims
{
    // Well over the longest wait before a retry.
    private const long OverdueMilliseconds = 15_000;

    private readonly Lock _gate = new();
    private readonly Dictionary<JobKey, Entry> _entries = [];

    /// <summary>Raised when there may be more to schedule.</summary>
    public Signal Changed { get; } = new();

    /// <summary>Why the latest job could not write to the store, until one can.</summary>
    public string? StoreTrouble { get; set; }

    public void Add(Claim claim)
    {
        lock (_gate)
        {
            _entries.TryAdd(claim.Key, new Entry(claim));
        }
    }

    public List<string> Names()
    {
        lock (_gate)
        {
            return [.. _entries.Keys.Select(key => key.Name)];
        }
    }

    /// <summary>Forgets a job that is not running.</summary>
    public void Remove(JobKey key)
    {
        lock (_gate)
        {
            if (_entries.GetValueOrDefault(key) is { Stop: null })
            {
                _entries.Remove(key);
            }
        }
    }

    /// <summary>
    /// Marks a job as running. One recovered from another replica was not in the window, and joins it as <paramref name="claim"/>.
    /// </summary>
    public void Begin(Claim claim, CancellationTokenSource stop)
    {
        lock (_gate)
        {
            _entries[claim.Key] = new Entry(_entries.GetValueOrDefault(claim.Key)?.Claim ?? claim) { Stop = stop };
        }
    }

    /// <summary>A job that Quartz will retry keeps its place, or a failing store would draw in one batch after another.</summary>
    public void End(JobKey key, bool retrying)
    {
        lock (_gate)
        {
            if (_entries.Remove(key, out var entry) && retrying)
            {
                _entries[key] = new Entry(entry.Claim);
            }
        }

        Changed.Raise();
    }

    /// <summary>Stops the jobs of all other runs.</summary>
    /// <returns>The claims of these runs, and the jobs that should have started long ago.</returns>
    public (List<Claim> Open, List<JobKey> Overdue) Review(HashSet<StudyRun> wanted)
    {
        var (open, overdue) = (new List<Claim>(), new List<JobKey>());
        lock (_gate)
        {
            foreach (var entry in _entries.Values)
            {
                if (entry.Stop is null && Environment.TickCount64 - entry.Since > OverdueMilliseconds)
                {
                    overdue.Add(entry.Claim.Key);
                }
                else if (wanted.Contains(entry.Claim.Run))
                {
                    open.Add(entry.Claim);
                }
                else
                {
                    // Asynchronous, so that no job's code runs under this lock.
                    _ = entry.Stop?.CancelAsync();
                }
            }
        }

        return (open, overdue);
    }

    private sealed class Entry(Claim claim)
    {
        public Claim Claim => claim;

        public long Since { get; } = Environment.TickCount64;

        public CancellationTokenSource? Stop { get; init; }
    }
}
