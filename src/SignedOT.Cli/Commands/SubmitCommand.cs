using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;
using SignedOT.Reporting;

namespace SignedOT.Cli.Commands;

internal sealed class SubmitCommand : Subcommand
{
    private readonly StudyFlags _study = new();
    private readonly TargetFlags _target = new();
    private readonly ExportFlags _export = new(required: false);
    private readonly Option<bool> _wait = Flag.Switch("--wait", "Follow the study until it ends. --out waits too.");

    public SubmitCommand() : base("submit", "Upload a study and its files to a coordinator, and print the study's id.") =>
        Takes(_study.File, [.. _target.Options, _wait, _study.NoAnalysis, .. _export.Options]);

    public override IEnumerable<string> Examples =>
    [
        "signedot submit study.yaml --server http://127.0.0.1:7070",
        "signedot submit study.yaml --server http://127.0.0.1:7070 --out results",
    ];

    public override string AfterInterruption => "A submitted study is not cancelled, and it is safe to submit it again.";

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        if (!_target.IsNamed(line))
        {
            throw new InvalidInputException("Give --server URL or set SIGNEDOT_SERVER. To solve on this machine, use 'signedot run'.");
        }

        var export = _export.Read(line);
        var wait = export is not null || line.GetValue(_wait);
        await using var session = _target.Open(line, wait ? StoreUse.Solve : StoreUse.Edit);
        var source = await _study.ReadAsync(line, session, cancellation);
        if (export is not null)
        {
            Exporter.Check(source.Plan, export);
        }

        var status = await session.SubmitAsync(source.Bundle, source.Compiled, cancellation);
        Screen.Print(status.Id);
        Screen.Tell(PlanText.Headline(source.Plan, status.Id));
        await EarlierStudy.TellAsync(session, source, status, cancellation);
        if (wait)
        {
            return await new Conclusion(session, export, Screen.Tell).AwaitAsync(status.Id, cancellation);
        }

        Screen.Tell(session.StoreFolder is null
            ? $"To follow it: signedot watch {status.Id}{session.Flags}"
            : $"It runs once the store is served: signedot coordinator --store {Shell.Word(session.StoreFolder)}");
        return ExitCode.Done;
    }
}
