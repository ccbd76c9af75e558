using System.CommandLine;
using SignedOT.Connections;

namespace SignedOT.Cli.Flags;

/// <summary>How a client or a worker reaches a coordinator.</summary>
internal sealed class ServerFlags
{
    private readonly Option<string[]> _servers =
        Flag.Texts("--server", "URL", "The coordinator. Give it again, or use commas, for replicas. Default: $SIGNEDOT_SERVER.");

    private readonly Option<string?> _token =
        Flag.Text("--token", "TOKEN", "Default: $SIGNEDOT_TOKEN, which is safer, because other users can see a command line.");

    private readonly Option<string?> _authority =
        Flag.Text("--ca", "FILE", "The PEM certificate of a private authority to trust. Default: $SIGNEDOT_CA.");

    private readonly Option<bool> _insecure = Flag.Switch("--insecure", "Allow the token to go to another machine without TLS.");

    public IEnumerable<Option> Options => [_servers, _token, _authority, _insecure];

    /// <summary>The addresses on the command line itself.</summary>
    public string[] Typed(ParseResult line) => line.GetValue(_servers) ?? [];

    /// <returns>Null where no coordinator is named.</returns>
    public ConnectionOptions? Read(ParseResult line)
    {
        string[] servers = Typed(line) is [_, ..] typed ? typed : Flag.Variable("SIGNEDOT_SERVER") is { } variable ? [variable] : [];
        return servers.Length == 0 ? null : new ConnectionOptions(servers)
        {
            Token = line.GetValue(_token) ?? Flag.Variable("SIGNEDOT_TOKEN"),
            AuthorityFile = line.GetValue(_authority) ?? Flag.Variable("SIGNEDOT_CA"),
            Insecure = line.GetValue(_insecure),
        };
    }
}
