using System.CommandLine;
using SignedOT.Protocol;

namespace SignedOT.Cli.Flags;

/// <summary>How much of the machine a worker may use.</summary>
internal sealed class CapacityFlags
{
    public Option<int?> Slots { get; } =
        Flag.Whole("--slots", "N", "How many tasks run at one time. Default: one for each core.", 1, Wire.WorkerSlots);

    public Option<long?> Memory { get; } =
        Flag.Size("--memory", "Memory for tasks and caches, such as 8G. Default: four fifths of the machine's or the container's.");

    public IEnumerable<Option> Options => [Slots, Memory];
}
