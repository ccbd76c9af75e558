using System.Globalization;
using SignedOT.Computation;
using SignedOT.Protocol;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tests;

/// <summary>A study that the real compiler, planner and solver have run, held in memory, with a folder to export it to.</summary>
internal sealed class SolvedStudy : IStudyArchive, IProgress<string>, IDisposable
{
    /// <summary>Four settings on <see cref="Flows"/>, scored beside maximum entropy, with validation.</summary>
    public const string Sweep = """
        data: {flows: flows.csv, values: levels, cost: cost.csv, unit: EUR m}
        model: {self_flows: forbid}
        sweep: {generators: [local, path], references: [size], epsilon: [0.5, 20]}
        validation: {until: 2003}
        analysis: {basis: path, permutations: 39}
        """;

    public static readonly string[] Banks = ["A", "B", "C", "D", "E", "F"];

    private readonly TemporaryFolder _folder = new();
    private BlobSet _blobs = new();

    public string Id => "study-1";

    public Plan Plan { get; private set; } = new();

    /// <summary>By stage. A test may change one, to stand for a task that failed or has not run.</summary>
    public Dictionary<Stage, List<TaskOutcome>> Outcomes { get; } = [];

    public List<TaskOutcome> Solves => Outcomes[Stages.Solves];

    public List<string> Notes { get; } = [];

    public ExportOptions Options => new(_folder["out"]) { Report = false };

    public string this[string file] => Path.Combine(Options.Folder, file);

    public static Task<SolvedStudy> RunAsync(string study = Sweep, string[]? labels = null, int periods = 6, bool analysis = true) =>
        RunAsync(study, analysis, ("flows.csv", Flows(labels ?? Banks, periods)), ("cost.csv", Cost(labels ?? Banks)));

    public static async Task<SolvedStudy> RunAsync(string study, bool analysis, params (string Name, string Text)[] files)
    {
        var solved = new SolvedStudy();
        Array.ForEach(files, file => solved._folder.Write(file.Name, file.Text));
        var compiled = StudyCompiler.Compile(StudyBundle.Load(solved._folder.Write("study.yaml", study), analysis));
        (solved.Plan, solved._blobs) = (compiled.Plan, compiled.Blobs);
        var runner = new TaskRunner(solved, 1 << 26);
        foreach (var stage in Stages.Of(solved.Plan))
        {
            solved.Outcomes.Add(stage, await Stages.PlanAsync(stage, solved, solved._blobs, TestContext.Current.CancellationToken)
                .Select(task => new TaskOutcome(task.Label, runner.Run(task.Spec, TestContext.Current.CancellationToken), null))
                .ToListAsync(TestContext.Current.CancellationToken));
        }

        return solved;
    }

    /// <summary>Yearly levels from 2000, in a random walk. From 2012, half of the lenders pull back and the others expand.</summary>
    public static string Flows(string[] labels, int periods)
    {
        var random = new Random(5);
        var lines = new List<string> { "period,from,to,value" };
        foreach (var (from, to) in Pairs(labels))
        {
            var level = 1000 + (3000 * random.NextDouble() / (1 + Math.Min(from, to)));
            for (var period = 0; period <= periods; period++)
            {
                level += (10 * (random.NextDouble() - 0.5)) + (period < 12 ? 0 : 2 * from < labels.Length ? -30 : 30);
                lines.Add(string.Create(
                    CultureInfo.InvariantCulture, $"{2000 + period},{Quote(labels[from])},{Quote(labels[to])},{level}"));
            }
        }

        return string.Join('\n', lines);
    }

    public Task<StudySummary> ExportAsync(ExportOptions? options = null) =>
        Exporter.ExportAsync(this, options ?? Options, this, TestContext.Current.CancellationToken);

    public List<CsvRow> Table(string name) => CsvRow.Read(this[name + ".csv"]);

    public ReadOnlyMemory<byte> Read(ContentHash hash) => _blobs.Read(hash);

    public IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, CancellationToken cancellation) =>
        Outcomes[Stages.Numbered(stage)!].ToAsyncEnumerable();

    public void Report(string value) => Notes.Add(value);

    public void Dispose() => _folder.Dispose();

    private static string Cost(string[] labels) => "from,to,value\n" + string.Concat(
        from pair in Pairs(labels)
        select $"{Quote(labels[pair.From])},{Quote(labels[pair.To])},{((7 * pair.From) + (pair.To * pair.To)) % 5}\n");

    private static IEnumerable<(int From, int To)> Pairs(string[] labels) =>
        Enumerable.Range(0, labels.Length * labels.Length).Select(cell => Math.DivRem(cell, labels.Length))
            .Where(pair => pair.Quotient != pair.Remainder);

    private static string Quote(string label) => $"\"{label.Replace("\"", "\"\"")}\"";
}
