using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class BackupCommand : Subcommand
{
    private readonly Argument<string> _folder = Flag.Argument("FOLDER", "Where to write the copy. It must not exist.");

    private readonly Option<string?> _store =
        Flag.Text("--store", "DIR", $"The store to copy. Default: {TargetFlags.DefaultStore}. For PostgreSQL, use pg_dump.");

    public BackupCommand() : base("backup", "Copy a store into a new folder. It is safe while a coordinator serves the store.") =>
        Takes(_folder, [_store]);

    public override IEnumerable<string> Examples => ["signedot backup /var/backups/signedot-monday --store /var/lib/signedot"];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var (store, folder) = (line.GetValue(_store) ?? TargetFlags.DefaultStore, line.GetRequiredValue(_folder));
        Screen.ShowStatus("Copying");
        var (bytes, studies) = await LocalCluster.BackUpAsync(store, folder, cancellation);
        Screen.Print($"Copied {Phrase.Whole(studies)} {(studies == 1 ? "study" : "studies")} to {folder}: {Amounts.Bytes(bytes)}.");
        Screen.Tell($"The copy is a store itself: signedot list --store {Shell.Word(folder)}");
        return ExitCode.Done;
    }
}
