using System.Globalization;
using SignedOT.Protocol;
using SignedOT.Studies;
using SignedOT.Studies.Planning;
using SignedOT.Tests;

namespace SignedOT.Computation.Tests.Analysis;

/// <summary>A study that was compiled and run through every stage in memory. Each task sees only the blobs that it declares.</summary>
internal sealed class FinishedStudy(CompiledStudy compiled) : IStudyArchive
{
    private readonly Dictionary<Stage, (PlannedTask Task, TaskResult Result)[]> _stages = [];

    public string Id => "test";

    public Plan Plan => compiled.Plan;

    public static async Task<FinishedStudy> RunAsync(string studyPath, bool analysis = true)
    {
        var compiled = StudyCompiler.Compile(StudyBundle.Load(studyPath, analysis));
        var study = new FinishedStudy(compiled);
        var cancellation = TestContext.Current.CancellationToken;
        foreach (var stage in Stages.Of(study.Plan))
        {
            var tasks = await Stages.PlanAsync(stage, study, compiled.Blobs, cancellation).ToArrayAsync(cancellation);
            study._stages.Add(stage, Array.ConvertAll(tasks, task =>
                (task, new TaskRunner(new DeclaredBlobs(task.Spec, study), 1 << 24).Run(task.Spec, cancellation))));
        }

        return study;
    }

    public static async Task<FinishedStudy> RunAsync(string study, params (string Name, string Text)[] files)
    {
        using var folder = new TemporaryFolder();
        foreach (var (name, text) in files)
        {
            folder.Write(name, text);
        }

        return await RunAsync(folder.Write("study.yaml", study));
    }

    /// <summary>A flows file of entities e00, e01 and so on, with no row where <paramref name="flow"/> gives null.</summary>
    public static (string Name, string Text) Flows(int periods, int rows, int columns, Func<int, int, int, double?> flow) => (
        "flows.csv",
        "period,from,to,value\n" + string.Concat(
            from period in Enumerable.Range(0, periods)
            from row in Enumerable.Range(0, rows)
            from column in Enumerable.Range(0, columns)
            let value = flow(period, row, column)
            where value is not null
            select string.Create(CultureInfo.InvariantCulture, $"{2000 + period},e{row:00},e{column:00},{value}\n")));

    public (PlannedTask Task, TaskResult Result)[] Stage(Stage stage) => _stages.GetValueOrDefault(stage, []);

    public PeriodAnalysis[] Periods(bool observed) =>
        [.. _stages[Stages.Periods].Where(done => done.Task.Label.Observed == observed).Select(done => done.Result.Analysis.Period)];

    public ChangeAnalysis Changes(bool observed) =>
        _stages[Stages.Changes].Single(done => done.Task.Label.Observed == observed).Result.Analysis.Changes;

    public ReadOnlyMemory<byte> Read(ContentHash hash) => compiled.Blobs.Read(hash);

    public IAsyncEnumerable<TaskOutcome> ReadStageAsync(int stage, CancellationToken cancellation) =>
        Stage(Stages.Numbered(stage)!).Select(done => new TaskOutcome(done.Task.Label, done.Result, null)).ToAsyncEnumerable();

    private sealed class DeclaredBlobs(TaskSpec task, IBlobSource blobs) : IBlobSource
    {
        public ReadOnlyMemory<byte> Read(ContentHash hash)
        {
            Assert.Contains(hash.ToByteString(), task.Inputs);
            return blobs.Read(hash);
        }
    }
}
