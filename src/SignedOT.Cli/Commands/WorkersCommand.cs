using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class WorkersCommand() : ListingCommand<WorkerStatus>("workers", "List the connected workers and their load.")
{
    public override IEnumerable<string> Examples => ["signedot workers --server http://127.0.0.1:7070"];

    protected override string[] Headings => ["NAME", "STATE", "SLOTS IN USE", "MEMORY", "TASKS DONE", "VERSION", "CONNECTED"];

    protected override string WhenEmpty => "No worker is connected. To start one: signedot worker --server URL";

    protected override Task<IReadOnlyList<WorkerStatus>> FetchAsync(
        ClusterClient client, ParseResult line, CancellationToken cancellation) =>
        client.WorkersAsync(cancellation);

    protected override string[] Row(WorkerStatus item) =>
    [
        item.Name,
        item.State.ToString().ToLowerInvariant(),
        $"{item.BusySlots}/{item.Slots}",
        Amounts.Bytes(item.MemoryBytes),
        Phrase.Whole(item.TasksDone),
        item.ProgramVersion,
        Amounts.Moment(item.ConnectTime),
    ];

    protected override JsonNode Json(WorkerStatus item) => StatusJson.Of(item);
}
