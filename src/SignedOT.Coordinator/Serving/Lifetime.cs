using Microsoft.Extensions.Hosting;

namespace SignedOT.Coordinator.Serving;

/// <summary>
/// Tells long calls when the coordinator is stopping. It also takes the place of the host's own, which would seize Ctrl-C.
/// </summary>
internal sealed class Lifetime(IHostApplicationLifetime application) : IHostLifetime
{
    public bool IsStopping => application.ApplicationStopping.IsCancellationRequested;

    /// <summary>Is cancelled with the call, or when the coordinator stops.</summary>
    public CancellationTokenSource Bound(CancellationToken call) =>
        CancellationTokenSource.CreateLinkedTokenSource(call, application.ApplicationStopping);

    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
