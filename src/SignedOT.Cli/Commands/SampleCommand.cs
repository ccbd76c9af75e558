using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Protocol;
using SignedOT.Studies.Starting;

namespace SignedOT.Cli.Commands;

internal sealed class SampleCommand : Subcommand
{
    private readonly Argument<string> _folder = Flag.Argument("DIR", "The folder to write into.");

    private readonly Option<int?> _entities =
        Flag.Whole("--entities", "N", "How many banks. Default: 40, or 4548 with --national.", 1, Limits.Entities);

    private readonly Option<int?> _periods = Flag.Whole("--periods", "T", "How many quarters. Default: 32.", 1);
    private readonly Option<int?> _seed = Flag.Whole("--seed", "S", "The same seed gives the same files. Default: 1.", 0);

    private readonly Option<bool> _national =
        Flag.Switch("--national", "A supervisor's whole register: totals only, unbalanced, with most liabilities zero.");

    private readonly Option<bool> _force = Flag.Switch("--force", "Replace files that are there already.");

    public SampleCommand() : base("sample", "Write a synthetic banking panel with a core and a planted crisis, and a study for it.") =>
        Takes(_folder, [_entities, _periods, _seed, _national, _force]);

    public override IEnumerable<string> Examples =>
        ["signedot sample demo", "signedot sample large --entities 500 --periods 80 --seed 7", "signedot sample country --national"];

    public override string AfterInterruption => "The files may be incomplete: write them again with --force.";

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var folder = line.GetRequiredValue(_folder);
        var options = new SampleOptions(
            line.GetValue(_entities), line.GetValue(_periods), line.GetValue(_seed) ?? 1, line.GetValue(_national));
        var sample = await Task.Run(() => Sample.Write(folder, options, line.GetValue(_force)), cancellation).WaitAsync(cancellation);
        foreach (var fact in sample.Description)
        {
            Screen.Print(fact);
        }

        Screen.Print($"Wrote {string.Join(", ", sample.Files)} in {folder}.");
        Screen.Print($"To run it: signedot run {Shell.Word(Path.Join(folder, sample.Files[0]))} --out results");
        return ExitCode.Done;
    }
}
