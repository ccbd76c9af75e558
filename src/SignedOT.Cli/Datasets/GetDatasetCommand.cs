using System.CommandLine;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Datasets;

internal sealed class GetDatasetCommand : Subcommand
{
    private readonly Argument<string> _dataset = Flag.Argument("NAME", "The dataset's name for its latest version, or NAME@VERSION.");
    private readonly Argument<string> _file = Flag.Argument("FILE", "The file to write. It must not exist.");
    private readonly TargetFlags _target = new();

    public GetDatasetCommand() : base("get", "Write a version of a dataset to a file, exactly as it was stored.")
    {
        Add(_dataset);
        Takes(_file, _target.Options);
    }

    public override IEnumerable<string> Examples => ["signedot dataset get totals@3 totals-3.csv --server http://127.0.0.1:7070"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var path = line.GetRequiredValue(_file);
        if (Path.Exists(path))
        {
            throw new InvalidInputException($"{path} exists already. Name a new file.");
        }

        await using var session = _target.OpenExisting(line, StoreUse.Read);
        var datasets = new DatasetClient(await session.ClientAsync(cancellation));
        var dataset = await datasets.GetAsync(line.GetRequiredValue(_dataset), cancellation);
        var content = await datasets.DownloadAsync(dataset, cancellation);

        // Half a table would read as a shorter one, so the file gets its name only once it is whole.
        var partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            await File.WriteAllBytesAsync(partial, content, cancellation);
            File.Move(partial, path);
        }
        catch when (File.Exists(partial))
        {
            File.Delete(partial);
            throw;
        }

        Screen.Tell($"Wrote {dataset.Name}@{dataset.Version} to {path}.");
        return ExitCode.Done;
    }
}
