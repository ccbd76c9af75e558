using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// Decides how many batches a replica claims: enough that its workers never wait, and few enough that others get their turn.
/// </summary>
/// <param name="workers">The replica's workers.</param>
/// <param name="claims">Its claims on batches. <see cref="Add"/> adds to them.</param>
/// <param name="shared">Other replicas may have idle workers.</param>
internal sealed class Window(List<WorkerOffer> workers, List<Claim> claims, bool shared)
{
    private const double LongSeconds = 2;

    /// <summary>What a study with no claim may take beyond the window, so that a small study never queues behind a large one.</summary>
    private const int NewcomerRoom = 2;

    public long LargestMemory { get; } = workers.Count == 0 ? 0 : workers.Max(worker => worker.MemoryBytes);

    public int ClaimsOf(StudyRun run) => claims.Count(claim => claim.Run == run);

    /// <summary>The most batches that a study could still add.</summary>
    public int RoomFor(StudyRun run) => workers.Count == 0 ? 0 : Size(workers, run) - claims.Count;

    public bool Admits(BatchHead batch)
    {
        // Only the claims that need these same workers count, so that batches for the large ones do not keep the small ones idle.
        var fitting = workers.FindAll(worker => worker.MemoryBytes >= batch.MemoryBytes);
        var smaller = MemoryBelow(batch);
        var rivals = claims.Count(claim => claim.MemoryBytes > smaller || smaller == 0);
        var isLong = batch is { Tasks: 1, Seconds: > LongSeconds };
        return rivals < (shared && isLong ? fitting.Sum(worker => worker.Slots) : Size(fitting, batch.Id.Run));
    }

    /// <summary>The memory of the largest worker that is too small for a batch, or zero.</summary>
    public long MemoryBelow(BatchHead batch) =>
        workers.Select(worker => worker.MemoryBytes).Where(memory => memory < batch.MemoryBytes).DefaultIfEmpty().Max();

    public Claim Add(BatchHead batch)
    {
        claims.Add(new Claim(JobNames.Running(batch.Id), batch.Id.Run, batch.MemoryBytes));
        return claims[^1];
    }

    // Beyond what the workers hold, some batches are being stored and some are being started.
    private int Size(List<WorkerOffer> offers, StudyRun run) =>
        offers.Sum(worker => worker.Errands) + Math.Max(2, offers.Sum(worker => worker.Slots) / 2)
        + (ClaimsOf(run) == 0 ? NewcomerRoom : 0);
}
