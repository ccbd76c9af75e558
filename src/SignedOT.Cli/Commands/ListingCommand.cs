using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Hosting;

namespace SignedOT.Cli.Commands;

/// <summary>A command that prints a table, or a JSON array.</summary>
internal abstract class ListingCommand<T> : Subcommand
{
    private readonly TargetFlags _target = new();
    private readonly Option<bool> _json = Flag.Json();

    protected ListingCommand(string name, string description) : base(name, description) => Takes([.. _target.Options, _json]);

    protected abstract string[] Headings { get; }

    protected abstract string WhenEmpty { get; }

    public sealed override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        await using var session = _target.OpenExisting(line, StoreUse.Read);
        var items = await FetchAsync(await session.ClientAsync(cancellation), line, cancellation);
        if (line.GetValue(_json))
        {
            Screen.Print(StatusJson.List(items, Json));
        }
        else if (items.Count == 0)
        {
            Screen.Tell(WhenEmpty);
        }
        else
        {
            Table.Print(items.Select(Row).Prepend(Headings));
        }

        return ExitCode.Done;
    }

    protected abstract Task<IReadOnlyList<T>> FetchAsync(ClusterClient client, ParseResult line, CancellationToken cancellation);

    protected abstract string[] Row(T item);

    protected abstract JsonNode Json(T item);
}
