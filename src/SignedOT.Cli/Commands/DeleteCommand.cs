using System.CommandLine;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class DeleteCommand() : StoredStudyCommand("delete", "Remove a study, and free what no other study uses.", StoreUse.Edit)
{
    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var client = await session.ClientAsync(cancellation);
        var freed = await client.DeleteAsync(id, cancellation);
        Screen.Print($"Deleted {id}, which freed {Phrase.Count(freed.FreedResults, "result")} and {Amounts.Bytes(freed.FreedBytes)}.");
        return ExitCode.Done;
    }
}
