using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Schedules;

internal sealed class HistoryCommand : Subcommand
{
    private readonly Argument<string> _name = ScheduleCommands.Name();
    private readonly TargetFlags _target = new();
    private readonly Option<int?> _last = Flag.Whole("--last", "N", "Show only the latest N runs.", 1);
    private readonly Option<bool> _json = Flag.Json();

    public HistoryCommand() : base("history", "Show a schedule's runs, the latest first: what each read, solved and found.") =>
        Takes(_name, [_last, _json, .. _target.Options]);

    public override IEnumerable<string> Examples =>
        ["signedot schedule history nightly --last 5 --server http://127.0.0.1:7070", "signedot schedule history nightly --json"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.OpenExisting(line, StoreUse.Read);
        var runs = await new ScheduleClient(await session.ClientAsync(cancellation), cancellation)
            .HistoryAsync(line.GetRequiredValue(_name))
            .Take(line.GetValue(_last) ?? int.MaxValue)
            .ToListAsync(cancellation);
        if (line.GetValue(_json))
        {
            Screen.Print(StatusJson.List(runs, RunJson.Of));
        }
        else if (runs.Count == 0)
        {
            Screen.Tell("It has not run yet.");
        }
        else
        {
            runs.ForEach(ScheduleText.Print);
        }

        return ExitCode.Done;
    }
}
