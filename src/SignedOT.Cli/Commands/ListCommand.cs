using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;

namespace SignedOT.Cli.Commands;

internal sealed class ListCommand() : ListingCommand<StudyStatus>("list", "List the studies, the latest first.")
{
    public override IEnumerable<string> Examples => ["signedot list", "signedot list --server http://127.0.0.1:7070 --json"];

    protected override string[] Headings => ["ID", "STATE", "TASKS", "SUBMITTED", "NAME"];

    protected override string WhenEmpty => "There are no studies.";

    protected override async Task<IReadOnlyList<StudyStatus>> FetchAsync(
        ClusterClient client, ParseResult line, CancellationToken cancellation) =>
        await client.ListAsync(cancellation).ToListAsync(cancellation);

    protected override string[] Row(StudyStatus item) =>
        [item.Id, StatusText.State(item), $"{StatusText.Ended(item.Tasks)}/{item.Tasks.Total}", Amounts.Moment(item.SubmitTime), item.Name];

    protected override JsonNode Json(StudyStatus item) => StatusJson.Of(item);
}
