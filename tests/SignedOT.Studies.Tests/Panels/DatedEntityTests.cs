using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Panels;

public class DatedEntityTests
{
    private const string Totals = "bank,side,2008Q3,2008Q4,2009Q1|A,out,1,1,1|A,in,1,1,1|B,out,2,2,2|B,in,2,2,2";

    [Fact]
    public void Each_period_has_the_sizes_of_the_latest_rows_by_its_end()
    {
        var study = Study("year,bank,size|2008,A,5|2007,A,3|2008,B,7", "changes", "sweep: {references: size}").Compile();

        Assert.Equal([[3, 7], [5, 7], [5, 7]], Enumerable.Range(0, 3).Select(period => study.Data(period).RowSizes.ToArray()));
        study.AssertNotice(NoticeKind.Note, "no row by 2008Q3 for 'B'");
    }

    [Fact]
    public void Each_period_has_the_capital_at_its_end()
    {
        var study = Study("period,bank,capital|2008Q3,A,1|2009Q1,A,2|2008Q3,B,7").Compile();

        Assert.Equal([[1, 7], [2, 7]], Enumerable.Range(0, 2).Select(period => study.Values(study.Plan.Analysis.CapitalAt(period)!)));
    }

    [Fact]
    public void A_lone_row_holds_at_every_date()
    {
        var study = Study("year,bank,capital|2020,A,5|1990,B,7").Compile();

        Assert.Equal([5, 7], study.Values(study.Plan.Analysis.Capital));
        study.AssertNotice(NoticeKind.Note, "holds at every date", "'year'");
    }

    [Fact]
    public void An_attribute_that_changes_is_pointed_out() =>
        Study("period,bank,tier|2008Q3,A,1|2009Q1,A,2|2008Q3,B,1", rest: "analysis: {templates: {kind: blocks, attribute: tier}}")
            .Compile().AssertNotice(NoticeKind.Warning, "'tier' changes over time for 'A'");

    [Theory]
    [InlineData("period,bank,capital|2008Q3,A,1|2009Q1,A,-2|2008Q3,B,1", "line 3: The capital of 'A' is -2")]
    [InlineData("period,bank,capital|2008Q3,A,1|2008-Q3,A,2|2008Q3,B,1", "line 3: 'A' is also on line 2")]
    [InlineData("period,bank,capital|2008Q3,A,1|,A,2|2008Q3,B,1", "line 3: 'A' has nothing in the column 'period'")]
    [InlineData("period,bank,capital|1,A,1|2,A,2|1,B,1", "not like the panel's")]
    public void A_faulty_row_is_refused(string entities, string words) => Study(entities).AssertRefused(words);

    private static TestStudy Study(string entities, string values = "levels", string rest = "") =>
        TestStudy.OfTotals(Totals, $"values: {values}, entities: e.csv", rest).With("e.csv", entities);
}
