using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Schedules;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class ExportCommand : StoredStudyCommand
{
    private readonly ExportFlags _export = new(required: true);
    private readonly Option<string?> _schedule =
        Flag.Text("--schedule", "NAME", "In place of ID: this schedule's last run that succeeded.");

    public ExportCommand() : base("export", "Write a study's results into a folder.", StoreUse.Read)
    {
        Id.Arity = ArgumentArity.ZeroOrOne;
        Takes([_schedule, .. _export.Options]);
    }

    public override IEnumerable<string> Examples =>
    [
        "signedot export $ID --out results --server http://127.0.0.1:7070",
        "signedot export $ID --out crisis --couplings --period 2008Q4 --generator local --reference size",
        "signedot export $ID --out matrices --format npy --band pairs-1",
        "signedot export --schedule nightly --out latest --server http://127.0.0.1:7070",
    ];

    protected override Task<string> FindIdAsync(Session session, ParseResult line, CancellationToken cancellation) =>
        (line.GetValue(Id), line.GetValue(_schedule)) switch
        {
            ({ } id, null) => Task.FromResult(id),
            (null, { } name) => ScheduleCommands.LatestStudyAsync(session, name, cancellation),
            _ => throw new InvalidInputException("Give either a study's ID or --schedule NAME."),
        };

    protected override async Task<ExitCode> RunAsync(Session session, string id, ParseResult line, CancellationToken cancellation)
    {
        var export = _export.Read(line);
        var client = await session.ClientAsync(cancellation);
        var status = await client.StatusAsync(id, cancellation);
        if (status.State is StudyState.Running or StudyState.Cancelled || status.Error.Length > 0)
        {
            Screen.Warn($"The results are incomplete: the study's state is {StatusText.State(status)}, after {StatusText.Tasks(status)}.");
        }

        return await new Conclusion(session, export, Screen.Print).FinishAsync(status, cancellation);
    }
}
