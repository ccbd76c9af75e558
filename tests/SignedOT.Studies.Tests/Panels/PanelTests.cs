using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Panels;

public class PanelTests
{
    private const string Header = "period,entity,out,in|";
    private const string Levels = Header + "1,A,1,5|1,B,8,3|1,C,2,3|2,A,2,4|2,B,6,3|2,C,3,4|3,A,9,5|3,B,1,3|3,C,2,4";
    private const string Flows = "period,from,to,value|1,A,B,1|1,B,A,2|1,A,A,7|2,A,B,4|2,B,A,3|3,A,C,5";

    [Fact]
    public void With_levels_a_period_has_both_ends_and_the_later_label()
    {
        var study = TestStudy.OfTotals(Levels, "values: levels").Compile();

        Assert.Equal(["2", "3"], study.PeriodLabels());
        Assert.Equal(new Totals { Rows = { 1, 8, 2 }, Columns = { 5, 3, 3 } }, study.Data().Start);
        Assert.Equal(new Totals { Rows = { 2, 6, 3 }, Columns = { 4, 3, 4 } }, study.Data().End);
        Assert.Null(TestStudy.OfTotals(Levels).Compile().Data().Start);
        Assert.Equal(["1"], TestStudy.OfTotals(Header + "1,A,1,1|1,B,1,1", "values: levels").Compile().PeriodLabels());
    }

    [Fact]
    public void Flows_give_the_totals_and_the_observed_matrices()
    {
        var study = TestStudy.OfFlows(Flows, "values: levels").Compile();

        Assert.Equal(new Totals { Rows = { 8, 2, 0 }, Columns = { 9, 1, 0 } }, study.Data().Start);
        Assert.Equal([7, 1, 0, 2, 0, 0, 0, 0, 0], study.Values(study.Plan.Periods[0].Inputs.ObservedStart));
        Assert.Equal(study.Plan.Periods[0].Inputs.ObservedEnd, study.Plan.Periods[1].Inputs.ObservedStart);
    }

    [Fact]
    public void Flows_wider_than_one_blob_come_back_whole()
    {
        const int Banks = 1100;
        var rows = Enumerable.Range(0, Banks).Select(bank => $"|B{bank:0000},B{Banks - 1 - bank:0000},{bank + 1}");
        var study = TestStudy.OfFlows("from,to,value" + string.Concat(rows)).Compile();
        var observed = study.Plan.Periods[0].Inputs.ObservedEnd;

        Assert.Equal(2, observed.Parts.Count);
        Assert.Equal(
            Enumerable.Range(0, Banks).Select(bank => ((bank * Banks) + Banks - 1 - bank, bank + 1.0)),
            study.Values(observed).Index().Where(cell => cell.Item != 0));
    }

    [Fact]
    public void Forbidden_self_flows_are_left_out_of_the_totals_and_said_so()
    {
        var study = TestStudy.OfFlows(Flows, "values: levels", "model: {self_flows: forbid}").Compile();

        Assert.Equal([1, 2, 0], study.Data().Start.Rows);
        study.AssertNotice(NoticeKind.Repair, "1 flow from an entity to itself");
    }

    [Fact]
    public void With_levels_an_entity_is_absent_only_if_it_is_missing_at_both_ends()
    {
        var (levels, changes) = (TestStudy.OfFlows(Flows, "values: levels").Compile(), TestStudy.OfFlows(Flows).Compile());

        Assert.Equal([2], levels.Data(0).AbsentRows);
        Assert.Equal([2], levels.Data(0).AbsentColumns);
        Assert.Empty(levels.Data(1).AbsentRows);
        Assert.Equal([1], changes.Data(2).AbsentColumns);
        levels.AssertNotice(NoticeKind.Note, "no row for 'B' and 'C'");
    }

    [Fact]
    public void Entities_outside_the_kept_periods_and_excluded_ones_are_not_in_the_panel()
    {
        Assert.Equal(["A", "B"], TestStudy.OfFlows(Flows, "values: levels, periods: {to: 2}").Compile().Plan.RowLabels);
        Assert.Equal(["A", "B"], TestStudy.OfFlows(Flows, "values: levels, exclude: c").Compile().Plan.RowLabels);
        TestStudy.OfFlows(Flows, "values: levels, exclude: [Z]").AssertRefused("data.exclude lists 'Z'");
    }

    [Fact]
    public void Totals_may_come_in_two_tables_for_two_sets_or_for_one()
    {
        static CompiledStudy Compile(string columns, bool twoSided) =>
            new TestStudy($"data: {{totals: {{rows: r, columns: c}}, values: changes, two_sided: {twoSided}}}")
                .With("r", "entity,2008,2009|A,1,2|B,5,4").With("c", columns).Compile();

        var study = Compile("period,entity,value|2008,X,1|2008,Y,2|2008,Z,3|2009,X,6", twoSided: true);
        Assert.Equal(["X", "Y", "Z"], study.Plan.ColumnLabels);
        Assert.Equal(new Totals { Rows = { 1, 5 }, Columns = { 1, 2, 3 } }, study.Data().End);
        Assert.Equal([1, 2], study.Data(1).AbsentColumns);
        Assert.Equal([2, 4], Compile("entity,2008,2009|B,4,3|A,2,3", twoSided: false).Data().End.Columns);
        Assert.Contains(
            "no rows for 2009", Assert.Throws<InvalidInputException>(() => Compile("entity,2008|B,4|A,2", twoSided: false)).Message);
    }

    [Fact]
    public void Unbalanced_totals_follow_the_policy()
    {
        const string Unbalanced = Header + "2008Q2,A,4,1|2008Q2,B,2,1";
        var spread = TestStudy.OfTotals(Unbalanced, "values: changes, balance: spread").Compile();
        var outside = TestStudy.OfTotals(Unbalanced, "values: changes, balance: outside").Compile();

        TestStudy.OfTotals(Unbalanced).AssertRefused("2008Q2", "is 4", "spread", "outside");
        Assert.Equal(new Totals { Rows = { 2, 1 }, Columns = { 1.5, 1.5 } }, spread.Data().End);
        spread.AssertNotice(NoticeKind.Repair, "50%", "spread");
        Assert.Equal(["A", "B", "(outside)"], outside.Plan.RowLabels);
        Assert.Equal(new Totals { Rows = { 4, 2, 0 }, Columns = { 1, 1, 4 } }, outside.Data().End);
        outside.AssertNotice(NoticeKind.Repair, "(outside)");
    }

    [Fact]
    public void Rounding_is_spread_and_said_so_but_arithmetic_is_not_worth_a_word()
    {
        var rounded = TestStudy.OfTotals("entity,out,in|A,10001,10000|B,10000,10000").Compile();

        Assert.Equal(rounded.Data().End.Rows.Sum(), rounded.Data().End.Columns.Sum(), 1e-9);
        rounded.AssertNotice(NoticeKind.Repair, "spread");
        TestStudy.OfTotals("entity,out,in|A,0.1,0.3|B,0.2,0").Compile().AssertNoNotice("spread");
    }

    [Theory]
    [InlineData("zero", 0, false)]
    [InlineData("carry", 3, false)]
    [InlineData("absent", 0, true)]
    public void Missing_values_follow_the_policy(string policy, double expected, bool absent)
    {
        var study = TestStudy.OfTotals(
            Header + "4,A,1,1|3,A,NA,NA|1,A,3,3|3,B,1,1|4,B,1,1", $"values: changes, missing: {policy}, periods: {{from: 3}}").Compile();

        Assert.Equal(expected, study.Data().End.Rows[0]);
        Assert.Equal(absent, study.Data().AbsentRows.Contains(0));
        study.AssertNotice(NoticeKind.Repair, "2 missing values", "line 3");
    }

    [Theory]
    [InlineData("values: levels", "size", "B A C")]
    [InlineData("values: levels, periods: {from: 2}", "size", "B C A")]
    [InlineData("values: levels, balance: outside", "size", "B A C (outside)")]
    [InlineData("values: changes, entities: e.csv", "size", "A C B")]
    [InlineData("values: changes, entities: e.csv", "file", "C B A")]
    public void Entities_take_the_order_that_the_study_asks_for(string data, string order, string expected) => Assert.Equal(
        expected.Split(' '),
        TestStudy.OfTotals(Levels, data, $"model: {{order: {order}}}").With("e.csv", "bank,size|C,5|Z,9|B,1|A,5").Compile().Plan.RowLabels);

    [Fact]
    public void With_changes_sizes_come_from_the_entities_file()
    {
        static TestStudy Study(string entities) =>
            TestStudy.OfTotals(Levels, "values: changes, balance: outside, entities: e.csv", "sweep: {references: size}")
                .With("e.csv", entities);

        var study = Study("entity,size|A,1|B,2|C,6|D,1").Compile();
        Assert.Equal([1, 2, 6, 3], study.Data().RowSizes);
        study.AssertNotice(NoticeKind.Note, "left out 1 entity");
        Study("entity,size|A,1|B,2").AssertRefused("no row for 'C'");
        Study("entity,size|A,1|B,-2|C,").AssertRefused("line 3", "-2", "line 4", "blank");
        Study("entity,capital|A,1|B,2|C,3").AssertRefused("column 'size'");
        Study("entity,size|A,1|B,2|a,3").AssertRefused("'a' is also on line 2");
    }

    [Fact]
    public void With_levels_a_cell_is_known_where_it_is_known_at_both_ends()
    {
        var study = TestStudy.OfTotals(Levels, "values: levels, known: k.csv")
            .With("k.csv", "period,from,to,value|1,B,A,3|2,B,A,0|2,A,C,1|1,A,C,0.5|3,C,A,1").Compile();

        Assert.Equal([2, 3], study.Data().KnownCells);
        Assert.Equal([0.5, 3], study.Data().Start.Known);
        Assert.Equal([1, 0], study.Data().End.Known);
        Assert.Empty(study.Data(1).KnownCells);
        study.AssertNotice(NoticeKind.Warning, "1 known level");
    }

    [Theory]
    [InlineData("period,from,to,value|1,A,A,3|1,A,B,1", "forbids")]
    [InlineData("period,from,to,value|1,A,C,3", "no totals")]
    [InlineData("period,from,to,value|7,A,B,3", "None of its periods")]
    [InlineData("from,to,value|A,B,3", "column of periods")]
    public void An_impossible_known_flow_is_refused(string known, string cause) =>
        TestStudy.OfFlows(Flows, "values: levels, known: k.csv", "model: {self_flows: forbid}").With("k.csv", known)
            .AssertRefused("k.csv", cause);

    [Fact]
    public void A_period_depends_on_its_own_rows_alone_and_not_on_their_order()
    {
        var random = new Random(1);
        var rows = (
            from period in Enumerable.Range(1, 8)
            from lender in "ABCDE"
            from borrower in "ABCDE"
            select FormattableString.Invariant($"{period},{lender},{borrower},{random.NextDouble()}")).ToList();
        static List<PeriodInputs> Inputs(IEnumerable<string> rows) =>
        [
            .. TestStudy.OfFlows(string.Join('|', rows.Prepend("period,from,to,value")), "values: levels", "model: {order: size}")
                .Compile().Plan.Periods.Select(period => period.Inputs),
        ];

        var whole = Inputs(rows);
        Assert.Equal(whole, Inputs(rows.OrderBy(_ => random.Next())));
        Assert.Equal(whole[..^1], Inputs(rows[..^25]));
        var revised = Inputs(rows.Select(row => row.StartsWith("4,A,B", StringComparison.Ordinal) ? "4,A,B,2" : row));
        Assert.Equal([2, 3], Enumerable.Range(0, whole.Count).Where(period => !whole[period].Equals(revised[period])));
    }

    [Theory]
    [InlineData("1", "no period to choose")]
    [InlineData("3", "no period to report")]
    public void Validation_needs_periods_on_both_sides(string until, string cause) =>
        TestStudy.OfFlows(Flows, "values: levels", $"validation: {{until: {until}}}").AssertRefused("line 2", cause);

    [Fact]
    public void Settings_that_will_disappoint_get_a_line_with_the_remedy()
    {
        const string Unequal = Header + "1,A,900,900|1,B,1,1|1,C,2,2|2,A,800,800|2,B,1,1|2,C,2,2";
        var naive = TestStudy.OfTotals(Unequal, rest: "sweep: {epsilon: [1, 2]}").Compile();
        var sound = TestStudy.OfTotals(Unequal, "values: levels", "sweep: {references: size}").Compile();

        naive.AssertNotice(NoticeKind.Warning, "uniform", "references: [size]");
        naive.AssertNotice(NoticeKind.Warning, "every epsilon", "data.cost");
        naive.AssertNotice(NoticeKind.Note, "structural change");
        Assert.DoesNotContain(sound.Plan.Notices, notice => notice.Kind == NoticeKind.Warning);
        TestStudy.OfTotals(Levels).Compile().AssertNoNotice("treats them alike");
        TestStudy.OfFlows(Flows).Compile().AssertNotice(NoticeKind.Note, "baselines are skipped");
    }
}
