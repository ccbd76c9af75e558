using SignedOT.Schedules.Tests.Rigs;
using SignedOT.Studies;
using SignedOT.Studies.Revisions;

namespace SignedOT.Schedules.Tests;

public class StudyComparisonTests
{
    private static readonly Panel Before = new(6);

    [Fact]
    public void The_same_study_has_nothing_to_tell() => Assert.Empty(Compare(Before.Compile()).Sentences());

    [Fact]
    public void Periods_that_come_and_go_are_named()
    {
        Assert.Equal(["Added: 1986Q3 and 1986Q4."], Compare(new Panel(8).Compile()).Sentences());
        Assert.Equal(["Removed: 1986Q2."], Compare(new Panel(5).Compile()).Sentences());
    }

    [Fact]
    public void A_revised_level_ends_one_period_and_starts_the_next()
    {
        var changes = Compare((Before with { Revised = "1985Q3" }).Compile());

        Assert.Equal(["1985Q3", "1985Q4"], changes.RevisedPeriods);
        Assert.Equal([false, true], changes.Revisions.Select(revision => revision.Largest.AtStart));
        Assert.All(changes.Revisions, revision =>
            Assert.Equal(
                (2, "B2", 50.0), (revision.TotalsChanged, revision.Largest.Entity, revision.Largest.After - revision.Largest.Before)));
        Assert.Empty(changes.FullSolveReasons);
    }

    [Theory]
    [InlineData(7, "the entity 'B6' is new, which changes the basis")]
    [InlineData(5, "the entity 'B5' is gone, which changes the basis")]
    public void Other_entities_mean_solving_everything(int banks, string reason) =>
        Assert.Equal([reason], Compare((Before with { Banks = banks }).Compile()).FullSolveReasons);

    [Theory]
    [InlineData("epsilon: [1]", "epsilon: [1, 2]", "the epsilons changed")]
    [InlineData("local, path", "local, complete", "the generator 'complete' is new or changed")]
    [InlineData("[size]", "[uniform]", "the reference 'uniform' is new or changed")]
    [InlineData("name: banks", "model: {order: size}", "the entities are in another order")]
    [InlineData("name: banks", "model: {self_flows: forbid}", "every period was revised, in its rule for self-flows")]
    public void Other_settings_mean_solving_everything(string old, string now, string reason) => Assert.StartsWith(
        reason,
        Assert.Single(Compare(Before.Compile(Panel.Study.Replace(old, now, StringComparison.Ordinal))).FullSolveReasons),
        StringComparison.Ordinal);

    private static StudyChanges Compare(CompiledStudy after)
    {
        var before = Before.Compile();
        return new StudyComparison(before.Plan, before.Blobs, after.Plan, after.Blobs).Changes();
    }
}
