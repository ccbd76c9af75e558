using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Studies;
using SignedOT.Studies.Revisions;
using SignedOT.Tables;

namespace SignedOT.Cli.Datasets;

internal sealed class PutDatasetCommand : Subcommand
{
    private readonly Argument<string> _name = DatasetCommands.Name();
    private readonly Argument<string> _file =
        Flag.Argument("FILE", "The whole table, with all its periods, in any format that a study reads.");
    private readonly TargetFlags _target = new();

    public PutDatasetCommand() : base("put", "Store a file as a dataset's next version, and print NAME@VERSION.")
    {
        Add(_name);
        Takes(_file, _target.Options);
    }

    public override IEnumerable<string> Examples => ["signedot dataset put totals totals.csv --server http://127.0.0.1:7070"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var (name, path, findings) = (Names.Checked(line.GetRequiredValue(_name), "dataset"), line.GetRequiredValue(_file), new Findings());
        await using var session = _target.Open(line, StoreUse.Edit);
        var file = new InputFile(Path.GetFileName(path), LocalFile.Read(path, new Place(""), findings) ?? throw findings.Refusal());
        Screen.ShowStatus("Uploading");
        var put = await new DatasetClient(await session.ClientAsync(cancellation)).PutAsync(name, file, cancellation);
        Screen.Print($"{name}@{put.Dataset.Version}");
        Screen.Tell(put.Unchanged
            ? $"Version {put.Dataset.Version} has the same content, so no new one was stored."
            : $"Stored {Amounts.Bytes(put.Dataset.Bytes)}. A study reads it as dataset:{name}");
        return ExitCode.Done;
    }
}
