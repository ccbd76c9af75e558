using SignedOT.Protocol;
using SignedOT.Studies.Starting;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Starting;

public sealed class SampleTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_committed_example_is_the_sample_of_thirty_banks() => Assert.All(
        Sample.Write(_folder.Path, new SampleOptions(Entities: 30)).Files,
        name => Assert.Equal(File.ReadAllText(Path.Combine(Prerequisite.RepositoryRoot, "examples", "crisis", name)),
            File.ReadAllText(_folder[name])));

    [Theory]
    [InlineData(4, 2, false)]
    [InlineData(5, 3, false)]
    [InlineData(5, 4, false)]
    [InlineData(250, 9, false)]
    [InlineData(4, 2, true)]
    public void A_sample_of_any_size_compiles_without_a_warning(int entities, int periods, bool national)
    {
        var plan = Compile(new SampleOptions(entities, periods, Seed: 3, national)).Plan;

        Assert.Equal((entities + (national ? 1 : 0), periods - 1), (plan.RowLabels.Count, plan.Periods.Count));
        Assert.DoesNotContain(plan.Notices, notice => notice.Kind == NoticeKind.Warning);
    }

    [Fact]
    public void The_national_sample_has_the_shape_of_a_real_register()
    {
        var study = Compile(new SampleOptions(National: true));
        var (first, last) = (study.Data().Start, study.Data(30).End);
        var (assets, liabilities) = (first.Rows.SkipLast(1).ToList(), first.Columns.SkipLast(1).ToList());

        Assert.Equal((4548, 31), (assets.Count, study.Plan.Periods.Count));
        Assert.Equal(0.13, assets.Max() / assets.Sum(), 0.005);
        Assert.Equal(0.72, liabilities.Count(value => value == 0) / 4548.0, 0.005);
        Assert.Equal(0.01, assets.Count(value => value == 0) / 4548.0, 0.002);
        Assert.Equal(1.42, assets.Sum() / liabilities.Sum(), 0.001);
        Assert.Equal(1.02, last.Rows.Sum() / last.Columns.SkipLast(1).Sum(), 0.001);
    }

    [Fact]
    public void Files_are_replaced_only_on_request_and_the_seed_matters()
    {
        Sample.Write(_folder.Path, new SampleOptions(8, 4));
        var flows = File.ReadAllText(_folder["flows.csv"]);

        Assert.Throws<InvalidInputException>(() => Sample.Write(_folder.Path, new SampleOptions(8, 4, Seed: 2)));
        Assert.Equal(flows, File.ReadAllText(_folder["flows.csv"]));
        Sample.Write(_folder.Path, new SampleOptions(8, 4, Seed: 2), overwrite: true);
        Assert.NotEqual(flows, File.ReadAllText(_folder["flows.csv"]));
    }

    [Theory]
    [InlineData(3, 10)]
    [InlineData(10, 1)]
    [InlineData(16_000, 2000)]
    public void A_size_out_of_range_is_refused(int entities, int periods) =>
        Assert.Throws<InvalidInputException>(() => Sample.Write(_folder.Path, new SampleOptions(entities, periods)));

    private CompiledStudy Compile(SampleOptions options) =>
        StudyCompiler.Compile(StudyBundle.Load(_folder[Sample.Write(_folder.Path, options).Files[0]], analysis: true));
}
