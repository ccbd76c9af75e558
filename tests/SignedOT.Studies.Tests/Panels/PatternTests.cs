using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Panels;

public class PatternTests
{
    private const string Totals = "period,entity,out,in|2008Q1,A,1,2|2008Q1,B,2,1|2008Q1,C,1,1|2008Q2,A,1,1|2008Q3,A,1,1";
    private const string Pairs = "from,to,value|";
    private const string Gravity = "sweep: {references: {kind: gravity, distance: p.csv}}";
    private const string Graph = "sweep: {generators: {kind: graph, file: p.csv}}";
    private const string Benchmark = "sweep: {references: {kind: benchmark, file: p.csv}}";

    [Fact]
    public void A_cost_is_joined_on_labels_and_a_pair_with_no_row_is_zero()
    {
        var study = Study(Pairs + "C,A,3|a,B,-1|Z,A,9", "cost: p.csv, balance: outside").Compile();

        Assert.Equal([0, -1, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0], study.Values(study.Plan.Periods[1].Inputs.Cost));
        study.AssertNotice(NoticeKind.Note, "left out 1 entity", "'Z'");
        study.AssertNotice(NoticeKind.Warning, "'a' = 'A'");
    }

    [Fact]
    public void A_cost_by_period_belongs_to_the_period_that_ends_there()
    {
        var study = Study("date,from,to,value|2008-03-31,A,B,1|2008-06-30,A,B,2", "cost: p.csv").Compile();

        Assert.Equal(2, study.Values(study.Plan.Periods[0].Inputs.Cost)[1]);
        Assert.Null(study.Plan.Periods[1].Inputs.Cost);
        study.AssertNotice(NoticeKind.Warning, "no rows for 2008Q3");
    }

    [Fact]
    public void A_blank_cost_follows_the_tables_own_policy()
    {
        Study(",A,B,C|A,,1,|B,1,,1|C,1,1,", "cost: p.csv").AssertRefused("line 2", "'A' to 'C'");
        Study(",A,B,C|A,,1,|B,1,,1|C,1,1,", "cost: {file: p.csv, missing: zero}").Compile()
            .AssertNotice(NoticeKind.Repair, "1 missing value");
    }

    [Fact]
    public void A_table_about_other_entities_is_refused_with_the_labels() =>
        Study(Pairs + "AUT,BEL,1|BEL,A,1", "cost: p.csv").AssertRefused("1 of the panel's 3", "'AUT' and 'BEL'", "'B' and 'C'");

    [Theory]
    [InlineData(Pairs + "A,Beta,1|B,Gamma,2|C,Alpha,3", "'to' labels")]
    [InlineData(",A,B,C|1,0,1,2|2,1,0,3|3,2,3,0", "'from' labels")]
    public void A_table_with_other_labels_on_one_edge_is_refused(string table, string edge) =>
        Study(table, "cost: p.csv").AssertRefused(edge, "where the panel has 'A', 'B' and 'C'");

    [Fact]
    public void A_label_that_is_misspelt_on_one_edge_is_pointed_out() =>
        Study(",A,B,See|A,0,1,2|B,1,0,3|C,2,3,0", "cost: p.csv").Compile()
            .AssertNotice(NoticeKind.Warning, "'See'", "lack the panel's 'C'");

    [Fact]
    public void Distances_are_mirrored_and_their_gaps_filled()
    {
        const string Distances = Pairs + "A,B,2|B,A,4|A,C,6|C,B,8|C,C,1";
        var allowed = Study(Distances, "", Gravity).Compile();
        var outside = Study(Distances, "balance: outside", Gravity + "\nmodel: {self_flows: forbid}").Compile();

        Assert.Equal([1, 2, 6, 4, 2, 8, 6, 8, 1], allowed.Values(allowed.Plan.References[0].Spec.Matrix));
        allowed.AssertNotice(NoticeKind.Repair, "2 entities", "half");
        Assert.Equal([0, 2, 6, 4, 4, 0, 8, 6, 6, 8, 0, 7, 5, 5, 7, 0], outside.Values(outside.Plan.References[0].Spec.Matrix));
    }

    [Fact]
    public void Links_are_mirrored_and_outside_takes_their_mean()
    {
        var study = Study(",A,B,C|A,5,2,|B,,,4|C,,,", "balance: outside", Graph).Compile();

        Assert.Equal([0, 2, 0, 1, 2, 0, 4, 3, 0, 4, 0, 2, 1, 3, 2, 0], study.Values(study.Plan.Generators[0].Spec.Rows.Links));
    }

    [Fact]
    public void A_benchmark_keeps_its_signs_and_outside_takes_its_means()
    {
        var study = Study(Pairs + "A,B,4|B,C,-2|C,A,6", "balance: outside", Benchmark + "\nmodel: {self_flows: forbid}").Compile();

        Assert.Equal([0, 4, 0, 2, 0, 0, -2, -1, 6, 0, 0, 3, 3, 2, -1, 0], study.Values(study.Plan.References[0].Spec.Matrix));
    }

    [Theory]
    [InlineData(Gravity, "A,B,1|A,C,1", "none for 1 pair: 'B' to 'C'")]
    [InlineData(Gravity, "A,B,1|A,C,0|B,C,1", "line 3: 'A' to 'C' is 0")]
    [InlineData(Graph, "A,B,1|B,A,2|B,C,1", "line 2: 'A' to 'B' is 1, but 2 the other way")]
    [InlineData(Graph, "A,B,1|B,C,-1", "line 3: 'B' to 'C' is -1")]
    [InlineData(Graph, "A,B,1", "joins 'A' to 'C'")]
    [InlineData(Benchmark, "A,B,0", "no value for any pair")]
    public void A_pattern_that_cannot_serve_is_refused_with_the_labels(string use, string rows, string words) =>
        Study(Pairs + rows, "", use).AssertRefused("p.csv", words);

    private static TestStudy Study(string pairs, string data, string rest = "") =>
        TestStudy.OfTotals(Totals, $"values: levels, {data}", rest).With("p.csv", pairs);
}
