using System.CommandLine;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Hosting;
using SignedOT.Protocol;

namespace SignedOT.Cli.Flags;

/// <summary>A client command's cluster: <c>--server</c> or <c>--store</c>, else $SIGNEDOT_SERVER, else the default store.</summary>
internal sealed class TargetFlags
{
    public const string DefaultStore = ".signedot";

    private readonly ServerFlags _server = new();

    private readonly Option<string?> _store =
        Flag.Text("--store", "DIR", $"A store's folder, in place of a coordinator. With neither: {DefaultStore}, which 'run' uses.");

    public IEnumerable<Option> Options => _server.Options.Prepend(_store);

    /// <summary>Whether the user chose a cluster, by a flag or by the environment.</summary>
    public bool IsNamed(ParseResult line) => line.GetValue(_store) is not null || _server.Read(line) is not null;

    /// <summary>For a command that may create the store, or do without it.</summary>
    public Session Open(ParseResult line, StoreUse use) => Open(line, use, mustExist: false);

    /// <summary>For a command about what is stored already.</summary>
    public Session OpenExisting(ParseResult line, StoreUse use) => Open(line, use, mustExist: true);

    public static Session OpenStore(LocalClusterOptions options) =>
        new(options) { Flags = options.StoreFolder == DefaultStore ? "" : $" --store {Shell.Word(options.StoreFolder)}" };

    private Session Open(ParseResult line, StoreUse use, bool mustExist)
    {
        var (store, servers) = (line.GetValue(_store), _server.Typed(line));
        if (store is not null && servers.Length > 0)
        {
            throw new InvalidInputException("Give --server or --store, not both.");
        }

        if (store is null && _server.Read(line) is { } connection)
        {
            return new Session(connection with { Reconnecting = Screen.Warn, Transferring = new TransferDisplay().Show })
            {
                Flags = servers.Length > 0 ? $" --server {Shell.Word(string.Join(',', servers))}" : "",
            };
        }

        store ??= DefaultStore;
        return mustExist && !LocalCluster.StoreExists(store)
            ? throw new InvalidInputException($"There is no store in {store}. Give --store DIR, or --server URL for a coordinator.")
            : OpenStore(new LocalClusterOptions(store, use));
    }
}
