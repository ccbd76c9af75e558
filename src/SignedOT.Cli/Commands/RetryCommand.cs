using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class RetryCommand : StoredStudyCommand
{
    private readonly Option<bool> _wait =
        Flag.Switch("--wait", "Follow the study until it ends. With a store it is solved here, so this is implied.");

    public RetryCommand() : base("retry", "Run the tasks that a failed or cancelled study has no result for.", StoreUse.Solve) =>
        Add(_wait);

    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var client = await session.ClientAsync(cancellation);
        var before = await client.StatusAsync(id, cancellation);
        if (before.State == StudyState.Succeeded)
        {
            Screen.Print($"Nothing to retry: every task of {before.Name} has a result.");
            return ExitCode.Done;
        }

        var status = await client.RetryAsync(id, cancellation);
        if (line.GetValue(_wait) || session.StoreFolder is not null)
        {
            return await new Conclusion(session, export: null, Screen.Print).AwaitAsync(status.Id, cancellation);
        }

        var outcome = before.State == StudyState.Running && before.SubmitTime.Equals(status.SubmitTime)
            ? $"Nothing to retry: {status.Name} is still running. {status.Waiting?.Message}".TrimEnd()
            : $"Resumed {status.Name}.";
        Screen.Print($"{outcome} To follow it: signedot watch {status.Id}{session.Flags}");
        return ExitCode.Done;
    }
}
