using System.Reflection;

namespace SignedOT.Protocol;

/// <summary>What both ends of a connection must agree on, beyond the protos.</summary>
internal static class Wire
{
    /// <summary>Raise it when workers and coordinators of the version before could no longer work together.</summary>
    public const int ProtocolVersion = 1;

    /// <summary>The size at which blobs, reports and pages are cut: well under gRPC's default limit of 4 MB.</summary>
    public const int ChunkBytes = 1 << 20;

    public const int RequestBytes = 16 << 20;

    public const int HashesPerRequest = 10_000;

    public const int WorkerSlots = 1024;

    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);

    public static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(10);

    public static string ProgramVersion =>
        typeof(Wire).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
