using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Datasets;

internal sealed class RemoveDatasetCommand : Subcommand
{
    private readonly Argument<string> _version = Flag.Argument("NAME@VERSION", "The version to remove.");
    private readonly TargetFlags _target = new();

    public RemoveDatasetCommand() : base("remove", "Remove one version of a dataset. Without its latest, the one before is read.") =>
        Takes(_version, _target.Options);

    public override IEnumerable<string> Examples => ["signedot dataset remove totals@3 --server http://127.0.0.1:7070"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var reference = line.GetRequiredValue(_version);
        if (Names.Dataset(reference).Version == 0)
        {
            throw new InvalidInputException($"Name the version to remove, such as {reference}@1.");
        }

        await using var session = _target.OpenExisting(line, StoreUse.Edit);
        var datasets = new DatasetClient(await session.ClientAsync(cancellation));
        await datasets.RemoveAsync(await datasets.GetAsync(reference, cancellation), cancellation);
        Screen.Print($"Removed {reference}. The studies that read it keep their results.");
        return ExitCode.Done;
    }
}
