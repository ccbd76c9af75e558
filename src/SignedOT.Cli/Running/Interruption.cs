using System.Runtime.InteropServices;

namespace SignedOT.Cli.Running;

/// <summary>Ctrl-C and SIGTERM. The first asks a command to stop cleanly, and the second ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;
    private int _signals;

    public Interruption() => _registrations =
        [PosixSignalRegistration.Create(PosixSignal.SIGINT, Receive), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Receive)];

    public CancellationToken Token => _stop.Token;

    public ExitCode ExitCode { get; private set; } = ExitCode.Interrupted;

    // The source is left alone, because a signal may be cancelling it now.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private void Receive(PosixSignalContext context)
    {
        if (Interlocked.Increment(ref _signals) == 1)
        {
            context.Cancel = true;
            ExitCode = context.Signal == PosixSignal.SIGTERM ? ExitCode.Terminated : ExitCode.Interrupted;
            _ = _stop.CancelAsync();
        }
    }
}
