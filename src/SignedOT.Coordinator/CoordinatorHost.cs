namespace SignedOT.Coordinator;

/// <summary>A running coordinator. Disposing of it stops it cleanly. It handles no signals.</summary>
internal sealed class CoordinatorHost : IAsyncDisposable
{
    /// <summary>The gRPC URLs, with the ports that were taken.</summary>
    public IReadOnlyList<string> Addresses { get; } = [];

    public string? MonitorAddress { get; }

    public static Task<CoordinatorHost> StartAsync(CoordinatorOptions options, CancellationToken cancellation) => throw new NotImplementedException();

    public ValueTask DisposeAsync() => throw new NotImplementedException();
}
