using System.CommandLine;
using System.Text.Json.Nodes;
using SignedOT.Cli.Commands;
using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;

namespace SignedOT.Cli.Datasets;

internal sealed class ListDatasetsCommand : ListingCommand<DatasetVersion>
{
    private readonly Argument<string> _name = DatasetCommands.Name();

    public ListDatasetsCommand() : base("list", "List each dataset's latest version, or every version of one.")
    {
        _name.Arity = ArgumentArity.ZeroOrOne;
        Add(_name);
    }

    public override IEnumerable<string> Examples =>
        ["signedot dataset list --server http://127.0.0.1:7070", "signedot dataset list totals --json"];

    protected override string[] Headings => ["NAME", "VERSION", "SIZE", "STORED", "SHA-256", "FILE"];

    protected override string WhenEmpty => "There are no datasets.";

    protected override Task<IReadOnlyList<DatasetVersion>> FetchAsync(
        ClusterClient client, ParseResult line, CancellationToken cancellation) =>
        new DatasetClient(client).ListAsync(line.GetValue(_name) ?? "", cancellation);

    protected override string[] Row(DatasetVersion item) =>
        [item.Name, $"{item.Version}", Amounts.Bytes(item.Bytes), Amounts.Moment(item.PutTime), Hash(item)[..12], item.FileName];

    protected override JsonNode Json(DatasetVersion item) => new JsonObject
    {
        ["name"] = item.Name,
        ["version"] = item.Version,
        ["bytes"] = item.Bytes,
        ["stored"] = item.PutTime.ToDateTime(),
        ["sha256"] = Hash(item),
        ["file"] = item.FileName,
    };

    private static string Hash(DatasetVersion dataset) => new ContentHash(dataset.Sha256).ToString();
}
