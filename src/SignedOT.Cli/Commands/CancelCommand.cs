using System.CommandLine;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class CancelCommand() : StoredStudyCommand("cancel", "Stop a study, and keep what it has solved.", StoreUse.Edit)
{
    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var client = await session.ClientAsync(cancellation);
        var status = await client.CancelAsync(id, cancellation);
        Screen.Print(status.State == StudyState.Cancelled
            ? $"Cancelled {status.Name} after {StatusText.Tasks(status)}. To resume it: signedot retry {status.Id}{session.Flags}"
            : $"Nothing to cancel: {status.Name} has already {StatusText.State(status)}.");
        return ExitCode.Done;
    }
}
