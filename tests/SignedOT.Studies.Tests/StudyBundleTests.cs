using SignedOT.Protocol;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests;

public sealed class StudyBundleTests : IDisposable
{
    private const string Totals = "entity,out,in\nA,1,2\nB,2,1\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("data/totals.csv")]
    [InlineData(@"data\totals.csv")]
    [InlineData(@"'.\data\totals.csv'")]
    [InlineData(@"""data\totals.csv""")]
    [InlineData(@"""data\\totals.csv""")]
    public void Paths_start_at_the_study_and_may_have_backslashes(string path)
    {
        Directory.CreateDirectory(_folder["data"]);
        _folder.Write("data/totals.csv", Totals);

        Assert.Equal(["A", "B"], StudyCompiler.Compile(Load($"data:\n  totals: {path}\n  values: changes")).Plan.RowLabels);
    }

    [Fact]
    public void A_missing_file_is_refused_with_its_line_and_a_neighbour()
    {
        _folder.Write("totals.csv", Totals);

        var problem = Assert.Single(
            Assert.Throws<InvalidInputException>(() => Load("data:\n  values: changes\n  totals: total.csv")).Problems);
        Assert.Equal(("study.yaml", 3), (problem.File, problem.Line));
        Assert.EndsWith("Did you mean 'totals.csv'?", problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Datasets_are_left_to_the_caller_and_their_versions_recorded()
    {
        var bundle = Load("data: {totals: 'dataset:banks', values: changes}");
        var filled = bundle.WithDataset("banks", System.Text.Encoding.UTF8.GetBytes(Totals), 3);

        Assert.Equal(["banks"], bundle.MissingDatasets());
        Assert.Empty(filled.MissingDatasets());
        Assert.Equal(3, Assert.Single(StudyCompiler.Compile(filled).Plan.Inputs).DatasetVersion);
    }

    [Fact]
    public void The_key_follows_the_content()
    {
        const string Study = "data: {totals: totals.csv, values: changes}";
        _folder.Write("totals.csv", Totals);
        var key = Load(Study).Key;

        Assert.Equal(key, Load(Study).Key);
        Assert.NotEqual(key, StudyBundle.Load(_folder["study.yaml"], analysis: false).Key);
        _folder.Write("totals.csv", Totals + "C,0,0\n");
        Assert.NotEqual(key, Load(Study).Key);
    }

    [Theory]
    [InlineData("banking/study.yaml", 9, 9, 97, "max-entropy max-entropy")]
    [InlineData("trade/study.yaml", 69, 69, 20, "max-entropy max-entropy")]
    [InlineData("input-output/study.yaml", 76, 91, 11, "gras")]
    public void The_real_panels_compile(string path, int rows, int columns, int periods, string baselines)
    {
        var plan = StudyCompiler.Compile(StudyBundle.Load(Prerequisite.SharedData(path), analysis: true)).Plan;

        Assert.Equal((rows, columns, periods), (plan.RowLabels.Count, plan.ColumnLabels.Count, plan.Periods.Count));
        Assert.Equal(baselines.Split(' '), plan.Baselines.Select(baseline => baseline.Method));
    }

    [Fact]
    public void A_published_table_with_its_totals_reads_as_the_bare_matrix()
    {
        static CompiledStudy Read(string name) => TestStudy.OfFlows("", "values: changes, two_sided: true")
            .With("f.csv", File.ReadAllBytes(Prerequisite.SharedData($"input-output/{name}"))).Compile();

        Read("table-2012-with-totals.csv").AssertSameData(Read("matrix-2012.csv"));
    }

    private StudyBundle Load(string yaml) => StudyBundle.Load(_folder.Write("study.yaml", yaml), analysis: true);
}
