using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SignedOT.Connections;
using SignedOT.Protocol;

namespace SignedOT.Worker;

internal sealed record WorkerOptions(ConnectionOptions Connection)
{
    /// <summary>How many tasks run at one time. Default: one for each core.</summary>
    public int? Slots { get; init; }

    /// <summary>For tasks and caches together. Default: four fifths of the machine's or the container's memory.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>Shown in listings and logs. Default: the machine's name and the process id.</summary>
    public string? Name { get; init; }

    /// <summary>Inputs that this process holds already, and so need not be fetched. More may be added while the worker runs.</summary>
    public BlobSet AtHand { get; init; } = new();

    public ILoggerFactory Logging { get; init; } = NullLoggerFactory.Instance;
}
