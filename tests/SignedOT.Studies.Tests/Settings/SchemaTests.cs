using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Settings;

/// <summary>Keeps the published schema in step with the parser, whose refusals list the keys and the words that it takes.</summary>
public class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "schema", "study.schema.json"));

    // For each object in the schema, studies that have that mapping with @ among its entries: one for each kind that has its own keys.
    private static readonly Dictionary<string, string[]> Mappings = new()
    {
        ["$"] = ["{@}"],
        ["data"] = ["data: {@}"],
        ["periods"] = ["data: {periods: {@}}"],
        ["columns"] = ["data: {columns: {@}}"],
        ["tableOptions"] = ["data: {cost: {file: x, @}}"],
        ["sides"] = ["data: {totals: {@}}"],
        ["model"] = ["model: {@}"],
        ["sweep"] = ["sweep: {@}"],
        ["range"] = ["sweep: {epsilon: {@}}"],
        ["generatorOptions"] = ["sweep: {generators: {kind: symbol, @}}", "sweep: {generators: {kind: graph, @}}"],
        ["mixedGenerator"] = ["sweep: {generators: {rows: path, @}}"],
        ["sideOptions"] = ["sweep: {generators: {rows: {kind: symbol, @}}}", "sweep: {generators: {rows: {kind: graph, @}}}"],
        ["referenceOptions"] =
            [.. "gravity benchmark learned".Split(' ').Select(kind => $"sweep: {{references: {{kind: {kind}, @}}}}")],
        ["startOptions"] =
            [.. "gravity benchmark".Split(' ').Select(kind => $"sweep: {{references: {{start: {{kind: {kind}, @}}, kind: learned}}}}")],
        ["validation"] = ["validation: {@}"],
        ["stress"] = ["stress: {@}"],
        ["stressModelOptions"] = ["stress: {models: {kind: cascade, @}}", "stress: {models: {kind: clearing, @}}"],
        ["shockOptions"] = ["stress: {shocks: {@}}"],
        ["uncertainty"] = ["uncertainty: {@}"],
        ["analysis"] = ["analysis: {@}"],
        ["setting"] = ["analysis: {settings: {@}}"],
        ["template"] = ["analysis: {templates: {kind: core, @}}", "analysis: {templates: {kind: matrix, @}}"],
    };

    [Fact]
    public void The_schema_has_exactly_the_parsers_keys()
    {
        var objects = Objects(JsonNode.Parse(Text), "$").ToList();

        Assert.Equal(Mappings.Keys.Order(), objects.Select(found => found.Name).Order());
        Assert.All(objects, found => Assert.Equal(
            Mappings[found.Name].Select(study => study.Replace("@", "zzzzzz: 1", StringComparison.Ordinal))
                .SelectMany(study => Offered(study, "The keys here are ")).Distinct().Order(),
            found.Properties.Select(property => property.Key).Order()));
    }

    [Fact]
    public void The_schema_has_exactly_the_parsers_words()
    {
        var root = JsonNode.Parse(Text)!;
        var choices = (
            from found in Objects(root, "$")
            from property in found.Properties
            let words = Resolve(root, property.Value!)["enum"]
            where words is not null
            let study = Mappings[found.Name][0]
            let bare = property.Key == "kind"
                ? study[..study.IndexOf("kind", StringComparison.Ordinal)] + study[study.IndexOf('@')..]
                : study
            select (Study: bare.Replace("@", $"{property.Key}: zzzzzz", StringComparison.Ordinal), Words: words.AsArray())).ToList();

        Assert.NotEmpty(choices);
        Assert.All(choices, choice => Assert.Equal(Offered(choice.Study, " must be "), choice.Words.Select(word => (string)word!)));
    }

    [Fact]
    public void The_schema_accepts_a_full_study_and_not_a_misspelt_one()
    {
        var schema = JsonSchema.FromText(Text);
        var study = FullStudy.Of(FullStudy.Yaml).Compile().Plan.ResolvedStudy;

        Assert.True(schema.Evaluate(JsonElement.Parse(study)).IsValid);
        Assert.False(schema.Evaluate(JsonElement.Parse(study.Replace("exponent", "exponnent", StringComparison.Ordinal))).IsValid);
    }

    private static string[] Offered(string study, string opening)
    {
        var message = new TestStudy(study).AssertRefused()
            .Problems.Single(problem => problem.Message.Contains("'zzzzzz'", StringComparison.Ordinal)).Message;
        return message.Split(opening)[1].Split(", not ")[0].TrimEnd('.').Split([", ", " or "], StringSplitOptions.None);
    }

    private static JsonNode Resolve(JsonNode root, JsonNode node) =>
        (string?)node["$ref"] is { } pointer ? Resolve(root, pointer.Split('/').Skip(1).Aggregate(root, (at, key) => at[key]!)) : node;

    private static IEnumerable<(string Name, JsonObject Properties)> Objects(JsonNode? node, string name) => node is not JsonObject mapping
        ? []
        : mapping.SelectMany(entry => Objects(entry.Value, entry.Key)).Concat(mapping["properties"] is JsonObject own ? [(name, own)] : []);
}
