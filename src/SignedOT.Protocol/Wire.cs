using System.Reflection;

namespace SignedOT.Protocol;

/// <summary>What both ends of a connection must agree on, beyond the protos.</summary>
internal static class Wire
{
    /// <summary>
    /// Raise it when the version before would misread a task, a stage or a study. Its workers are then turned away. Its replicas need a
    /// migration that pauses their scheduler, which is named after this number.
    /// </summary>
    public const int ProtocolVersion = 2;

    /// <summary>The trailer with which a coordinator tells a worker that it is the worker that needs upgrading.</summary>
    public const string OutdatedTrailer = "signedot-worker-outdated";

    /// <summary>The size at which blobs, reports and pages are cut: well under gRPC's default limit of 4 MB.</summary>
    public const int ChunkBytes = 1 << 20;

    /// <summary>The most that one call uploads: under the megabyte at which nginx, as it comes, refuses a request.</summary>
    public const int PieceBytes = 512 << 10;

    /// <summary>What a message on a worker's stream should stay under, so that it crosses a slow link within the silence limit.</summary>
    public const int StreamMessageBytes = 256 << 10;

    public const int RequestBytes = 16 << 20;

    public const int HashesPerRequest = 10_000;

    public const int ResultsPerRequest = 4;

    public const int WorkerSlots = 1024;

    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);

    public static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(10);

    public static string ProgramVersion =>
        typeof(Wire).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
