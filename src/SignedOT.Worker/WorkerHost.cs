namespace SignedOT.Worker;

/// <summary>A worker: it dials in, solves what it is given, and reconnects for as long as it runs.</summary>
internal static class WorkerHost
{
    /// <param name="options">Where to connect, and what to offer.</param>
    /// <param name="drain">Finishes and reports the tasks that have begun, hands back the rest, and returns.</param>
    /// <param name="abort">Returns at once.</param>
    public static Task RunAsync(WorkerOptions options, CancellationToken drain, CancellationToken abort) => throw new NotImplementedException();
}
