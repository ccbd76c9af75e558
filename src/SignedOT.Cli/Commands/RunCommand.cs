using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Reporting;

namespace SignedOT.Cli.Commands;

internal sealed class RunCommand : Subcommand
{
    private readonly StudyFlags _study = new();
    private readonly ExportFlags _export = new(required: true);
    private readonly CapacityFlags _capacity = new();

    private readonly Option<string?> _store =
        Flag.Text("--store", "DIR", $"Where solves are kept, for later runs to resume and reuse. Default: {TargetFlags.DefaultStore}.");

    public RunCommand() : base("run", "Run a study on this machine, and write its results.") =>
        Takes(_study.File, [.. _export.Options, _study.NoAnalysis, _store, .. _capacity.Options]);

    public override IEnumerable<string> Examples =>
    [
        "signedot run study.yaml --out results",
        "signedot run study.yaml --out crisis --couplings --period 2008Q3..2009Q1",
        "signedot run study.yaml --out results --no-report --no-analysis --slots 4",
    ];

    public override string AfterInterruption => "What was solved is kept: the same command resumes.";

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var export = _export.Read(line)! with { Threads = line.GetValue(_capacity.Slots) };

        // Opened first, so that the cluster starts while the files are read.
        await using var session = TargetFlags.OpenStore(new(line.GetValue(_store) ?? TargetFlags.DefaultStore, StoreUse.Solve)
        {
            Slots = line.GetValue(_capacity.Slots),
            MemoryBytes = line.GetValue(_capacity.Memory),
        });
        var source = await _study.ReadAsync(line, session, cancellation);
        Exporter.Check(source.Plan, export);
        var status = await session.SubmitAsync(source.Bundle, source.Compiled, cancellation);
        Screen.Tell(PlanText.Headline(source.Plan, status.Id));
        await EarlierStudy.TellAsync(session, source, status, cancellation);
        return await new Conclusion(session, export, Screen.Print).AwaitAsync(status.Id, cancellation);
    }
}
