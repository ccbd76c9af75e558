using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;

namespace SignedOT.Cli.Tests;

/// <summary>A test that types commands in a folder of its own.</summary>
public abstract class CommandTest : IAsyncDisposable
{
    protected Sandbox Box { get; } = new();

    public async ValueTask DisposeAsync()
    {
        await Box.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static string InRepository(string path) => Path.Combine(Prerequisite.RepositoryRoot, path);

    /// <summary>Runs the words of <paramref name="command"/>, then any that may hold spaces, and expects exit code 0.</summary>
    protected Task<ProcessResult> SucceedAsync(string command, params string[] more) => ExpectAsync(0, command, more);

    protected async Task<ProcessResult> ExpectAsync(int exitCode, string command, params string[] more)
    {
        var result = (await Box.RunAsync([.. command.Split(' '), .. more])).Expect(exitCode);
        Assert.DoesNotContain("   at ", result.Error, StringComparison.Ordinal);
        return result;
    }

    protected async Task<JsonNode> JsonAsync(string command) => JsonNode.Parse((await SucceedAsync(command, "--json")).Output)!;

    protected ChildProcess Start(string command) => Box.Start(command.Split(' '));

    protected string Read(string name) => File.ReadAllText(Box[name]);

    protected List<Dictionary<string, string>> ReadTable(string name)
    {
        using var parser = new TextFieldParser(Box[name]) { Delimiters = [","], TrimWhiteSpace = false };
        var header = parser.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows;
    }

    /// <summary>Writes study.yaml, and totals.csv with balanced levels from 2001 on. More periods leave earlier ones alone.</summary>
    protected void WriteStudy(int entities = 6, int periods = 4, string settings = "", string data = "", string name = "small")
    {
        var totals = new StringBuilder("period,entity,out,in\n");
        var random = new Random(1);
        for (var period = 0; period < periods; period++)
        {
            var levels = Enumerable.Range(0, entities).Select(entity => (1000 * (entity + 20)) + random.Next(4000)).ToList();
            for (var entity = 0; entity < entities; entity++)
            {
                totals.Append(CultureInfo.InvariantCulture, $"{2001 + period},B{entity:D4},{levels[entity]},{levels[^(entity + 1)]}\n");
            }
        }

        Box.Write("totals.csv", totals.ToString());
        Box.Write("study.yaml", $"name: {name}\ndata: {{totals: totals.csv, values: levels{data}}}\n{settings}\n");
    }

    /// <summary>A study of some seconds on one slot, in many tasks.</summary>
    protected void WriteLongStudy() => WriteStudy(
        entities: 600,
        periods: 41,
        "model: {self_flows: forbid}\nsweep: {generators: [path, laplacian], references: [size]}");
}
