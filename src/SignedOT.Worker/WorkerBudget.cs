using SignedOT.Protocol;

namespace SignedOT.Worker;

/// <summary>How a worker divides its memory.</summary>
/// <param name="Slots">Tasks at one time.</param>
/// <param name="TaskBytes">For all running tasks together, and so the largest task that it takes.</param>
/// <param name="BlobBytes">For inputs as they were fetched.</param>
/// <param name="DerivedBytes">For what tasks derive from them and share.</param>
internal sealed record WorkerBudget(int Slots, long TaskBytes, long BlobBytes, long DerivedBytes)
{
    private const long SmallestMemory = 32 << 20;
    private const long DefaultCachePerSlot = 512 << 20;

    public static WorkerBudget For(WorkerOptions options)
    {
        var slots = options.Slots ?? Math.Min(Environment.ProcessorCount, Wire.WorkerSlots);
        if (slots is < 1 or > Wire.WorkerSlots)
        {
            throw new InvalidInputException($"--slots is {slots}. Give a number from 1 to {Wire.WorkerSlots}.");
        }

        // Read even where it is not the budget, because that raises the heap's limit.
        var machine = MachineMemory.Bytes;
        var memory = options.MemoryBytes ?? (machine / 5 * 4);
        if (memory < SmallestMemory)
        {
            throw new InvalidInputException($"--memory is {memory} bytes. Give at least {SmallestMemory >> 20} MiB.");
        }

        // A cache fills whatever it is given, so it gets a large machine's full quarter only when told to.
        var caches = options.MemoryBytes is null ? Math.Min(memory / 4, slots * DefaultCachePerSlot) : memory / 4;
        return new WorkerBudget(slots, memory - caches, caches / 4, caches - (caches / 4));
    }
}
