using SignedOT.Protocol;

namespace SignedOT.Coordinator.Dashboard;

/// <summary>The read-only page for browsers.</summary>
/// <param name="Listen">Its URL. It is protected by the same rules as the gRPC addresses.</param>
/// <param name="WriteReport">Writes a study's report. It is handed in, because a coordinator itself has no numerics.</param>
internal sealed record DashboardOptions(string Listen, Func<IStudyArchive, Stream, CancellationToken, Task> WriteReport);
