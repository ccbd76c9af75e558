using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;

namespace SignedOT.Cli.Commands;

internal sealed class WatchCommand : StoredStudyCommand
{
    private readonly Option<bool> _json = Flag.Switch("--json", "Print each status as a line of JSON.");

    public WatchCommand() : base("watch", "Follow a study until it ends, through any outage.", StoreUse.Read) => Add(_json);

    public override string AfterInterruption => "The study was not cancelled.";

    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var json = line.GetValue(_json);
        if (json)
        {
            var client = await session.ClientAsync(cancellation);
            await foreach (var status in client.WatchAsync(id, cancellation))
            {
                Screen.Print(StatusJson.Of(status), indented: false);
            }
        }

        return await new Conclusion(session, export: null, json ? Screen.Tell : Screen.Print).AwaitAsync(id, cancellation);
    }
}
