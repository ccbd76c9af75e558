using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

public class LayoutTests
{
    private const string Rows = "2008Q1,A,1,2|2008Q1,B,2,1|2008Q2,A,3,4|2008Q2,B,4,3";
    private const string Totals = "period,entity,out,in|" + Rows;
    private const string Flows = "from,to,value|A,B,1|A,C,2|B,A,3|B,C,4|C,A,5|C,B,6";

    [Theory]
    [InlineData("Interbank positions, in millions||Exported:,2009-01-05|Bank|" + Totals)]
    [InlineData(",,Positions,|" + Totals)]
    [InlineData(Totals + "||Source: the register, table 6, 2009|Figures may be revised.")]
    [InlineData(Totals + "|Total,,10,10")]
    [InlineData("period,entity,out,in|,,EUR m,EUR m|" + Rows)]
    [InlineData("```csv|" + Totals + "|```")]
    [InlineData(" Quarter , BANK ,Assets (EUR m),Total liabilities|" + Rows)]
    [InlineData("period,entity,out,in|2008Q1,A,1,2|2008Q1,B,2,1|period,entity,out,in|2008Q2,A,3,4|2008Q2,B,4,3")]
    [InlineData("in,note,out,entity,period|2,x,1,A,2008Q1|1,,2,B,2008Q1|4,,3,A,2008Q2|3,y,4,B,2008Q2")]
    [InlineData("\"\",period,entity,out,in|\"1\",2008Q1,A,1,2|\"2\",2008Q1,B,2,1|\"3\",2008Q2,A,3,4|\"4\",2008Q2,B,4,3")]
    [InlineData("period,entity,out,in|\"1\",2008Q1,A,1,2|\"2\",2008Q1,B,2,1|\"3\",2008Q2,A,3,4|\"4\",2008Q2,B,4,3")]
    [InlineData("bank,side,2008Q1,2008Q2|A,assets,1,3|A,liabilities,2,4|B,assets,2,4|B,liabilities,1,3")]
    [InlineData("bank,side,X2008Q2,X2008Q1,Total|A,out,3,1,4|A,in,4,2,6|B,out,4,2,6|B,in,3,1,4")]
    [InlineData("bank,out_2008Q1,in_2008Q1,out2008Q2,2008Q2 in|A,1,2,3,4|B,2,1,4,3")]
    [InlineData("date,bank,variable,value|2008Q1,A,out,1|2008Q1,A,in,2|2008Q1,B,out,2|2008Q1,B,in,1|2008Q2,A,out,3|2008Q2,A,in,4|"
        + "2008Q2,B,out,4|2008Q2,B,in,3")]
    public void Totals_read_the_same_in_any_layout(string table) =>
        TestStudy.OfTotals(table).Compile().AssertSameData(TestStudy.OfTotals(Totals).Compile());

    [Theory]
    [InlineData("Lender,Borrower,Amount|A,B,1|A,C,2|B,A,3|B,C,4|C,A,5|C,B,6")]
    [InlineData("origin,destination,usd|A,B,1|A,C,2|B,A,3|B,C,4|C,A,5|C,B,6")]
    [InlineData(",A,B,C|A,0,1,2|B,3,0,4|C,5,6,0")]
    [InlineData("from/to,C,A,B|B,4,3,-|C,,5,6|A,2,NA,1")]
    [InlineData("A,B,C|A,0,1,2|B,3,0,4|C,5,6,0")]
    [InlineData("Exposures||,Borrowers,,|,A,B,C|A,0,1,2|B,3,0,4|C,5,6,0||Source,the register")]
    [InlineData("code,name,A,B,C|A,Alpha,0,1,2|B,Beta,3,0,4|C,Gamma,5,6,0")]
    [InlineData("C,B,A,from|2,1,0,A|4,0,3,B|0,6,5,C")]
    [InlineData(",A,B,C,remark|A,0,1,2,new|B,3,0,4,old|C,5,6,0,old")]
    [InlineData("\"\",from,A,B,C|1,A,0,1,2|2,B,3,0,4|3,C,5,6,0")]
    [InlineData("period,from,A,B,C|2008,A,0,1,2|2008,B,3,0,4|2008,C,5,6,0")]
    [InlineData("from,to,2008|A,B,1|A,C,2|B,A,3|B,C,4|C,A,5|C,B,6")]
    [InlineData(",A,B,C,Total|A,0,1,2,3|B,3,0,4,7|C,5,6,0,11|Total,8,7,6,21")]
    [InlineData(",Total,A,B,Subtotal,C|A,3,0,1,1,2|B,7,3,0,3,4|Subtotal,0,3,1,0,6|C,11,5,6,11,0")]
    [InlineData(Flows + "|A,All countries,3|B,All countries,7|C,All countries,11")]
    public void Flows_read_the_same_in_any_layout(string table) =>
        TestStudy.OfFlows(table).Compile().AssertSameData(TestStudy.OfFlows(Flows).Compile());

    [Theory]
    [InlineData("period,from,to,value|2019,A,B,1|period,to,from,value|2020,B,A,2", "", "'to' in column 2, where line 1 has 'from'")]
    [InlineData("period,from,to,value|2019,A,B,1|period,borrower,lender,value|2020,B,A,2", "", "'borrower' in column 2")]
    [InlineData("period,from,to,value,u|2019,A,B,1,x|Date,to,from,value,u|2020,B,A,2,x", "where: {u: x}", "'to' in column 2")]
    [InlineData("period,from,to,value,u,v|2019,A,B,1,x,y|period,from,to,value,v,u|2020,B,A,2,y,x", "where: {u: x}", "'v' in column 5")]
    [InlineData("from,to,2019,2020|A,B,1,2|from,to,2020,2019|B,A,4,3", "", "'2020' in column 3")]
    [InlineData("period,from,A,B|2019,A,0,1|period,from,B,A|2020,A,3,0|2020,B,0,4", "", "'B' in column 3")]
    public void A_header_that_comes_again_in_another_order_is_refused(string table, string setting, string words) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertRefused("line 3: The header comes again", words);

    [Theory]
    [InlineData("period,entity,out,in,remark")]
    [InlineData("period,Bank,Assets,Liabilities,note")]
    [InlineData("period,entity,out 2,IN,")]
    public void A_header_that_comes_again_with_the_same_meanings_is_passed_over(string header)
    {
        static TestStudy Joined(string header) =>
            TestStudy.OfTotals($"period,entity,out,in,note|2008Q1,A,1,2,|2008Q1,B,2,1,|{header}|2008Q2,A,3,4,|2008Q2,B,4,3,");

        Joined(header).AssertReads(Rows).AssertNotice(NoticeKind.Note, "line 4");
        Joined("period,entity,in,out,note").AssertRefused("line 4", "'in' in column 3");
    }

    [Fact]
    public void Whatever_is_passed_over_is_named() =>
        TestStudy.OfTotals(Totals + "||Source: the register").Compile().AssertNotice(NoticeKind.Note, "line 7", "Source: the register");

    [Fact]
    public void A_portals_export_is_cut_down_with_columns_and_where()
    {
        var study = TestStudy.OfTotals(
            "CUR:Currency,POS:Side of the sheet,REP:Reporter,Time Period,2008-Q1,2008-Q2|"
                + "USD:Dollar,C:Claims,BE:Belgium,k1,1,3|USD:Dollar,L:Debts,BE:Belgium,k2,2,4|EUR:Euro,C:Claims,BE:Belgium,k3,x,x|"
                + "USD:Dollar,C:Claims,NO:Norway,k4,2,4|USD:Dollar,L:Debts,NO:Norway,k5,1,3",
            "values: changes, cost: c.csv, where: {Currency: USD, REP: [Belgium, NO]}, columns: {entity: REP, side: POS, out: C, in: L}")
            .With("c.csv", "from,to,value|BE,Norway,7").Compile();

        Assert.Equal(["BE:Belgium", "NO:Norway"], study.Plan.RowLabels);
        Assert.Equal([3, 4], study.Data(1).End.Rows);
        Assert.Equal([0, 7, 0, 0], study.Values(study.Plan.Periods[0].Inputs.Cost));
    }

    [Theory]
    [InlineData("period,entity,Kredite,in|" + Rows, "", "columns: {out: HEADER}")]
    [InlineData(Totals, "columns: {out: Loans}", "no column 'Loans'")]
    [InlineData(Totals, "columns: {period: perod}", "Did you mean 'period'?")]
    [InlineData(Totals, "columns: {out: in, in: in}", "two meanings")]
    [InlineData(Totals, "where: {currency: USD}", "no column 'currency'")]
    [InlineData(Totals, "where: {entity: Z}", "which has 'A' and 'B'")]
    [InlineData("entity,loans,assets,in|A,1,2,1|B,1,2,1", "", "'loans' and 'assets' could each be 'out'")]
    [InlineData("Stichtag,entity,out,in|" + Rows, "", "If it is a period")]
    [InlineData("period,entity,out,in|2008Q1,A,1,2|,B,2,1", "", "line 3: The row that starts 'B' has nothing in the column 'period'")]
    [InlineData(Totals + "|2008Q3", "", "line 6")]
    [InlineData("bank,side,2008Q1,2008Q7|A,out,1,1|A,in,1,1", "", "'2008Q7' is not a period")]
    [InlineData("bank,side,2008Q1,2008Q2|A,out,1,1|A,equity,1,1", "", "'out' and 'equity'")]
    public void A_doubtful_layout_is_refused_with_its_remedy(string table, string setting, string words) =>
        TestStudy.OfTotals(table, $"values: changes, {setting}").AssertRefused(words);

    [Theory]
    [InlineData("0,1,2|3,0,4|5,6,0", "labels along both edges")]
    [InlineData("year,i,j,x,y|2008,A,B,1,2|2008,B,A,1,2", "columns: {from: HEADER, to: HEADER, value: HEADER}")]
    [InlineData(",X,Y|A,1,2|B,3,4", "two_sided: true")]
    [InlineData(",A,B|A,0,x|B,3,0", "line 2: 'x' in column 'B'")]
    [InlineData(",A,B,A|A,0,1,2|B,3,0,4", "is also on line")]
    public void A_doubtful_matrix_is_refused_with_its_remedy(string table, string words) => TestStudy.OfFlows(table).AssertRefused(words);

    [Theory]
    [InlineData("from,AU,KM,TO,Total|AU,0,1,2,3|KM,3,0,4,7|TO,5,6,0,11")]
    [InlineData(",AUS,COL,ROW,Total|AUS,0,1,2,3|COL,3,0,4,7|ROW,5,6,0,11")]
    public void A_country_code_that_reads_like_a_header_is_an_entity_of_its_matrix(string table)
    {
        var study = TestStudy.OfFlows(table).Compile();

        Assert.Equal([0, 1, 2, 3, 0, 4, 5, 6, 0], study.Values(study.Plan.Periods[0].Inputs.ObservedEnd));
    }

    [Fact]
    public void Distances_are_not_taken_for_flows() =>
        TestStudy.OfFlows("iso_o,iso_d,trade,dist|A,B,1,900|B,A,2,900").AssertRefused("columns: {value: HEADER}");

    [Theory]
    [InlineData("value", "")]
    [InlineData("amount", "")]
    [InlineData("trade", "columns: {value: trade}")]
    public void One_file_may_hold_the_flows_their_costs_and_their_distances(string flows, string setting)
    {
        var study = TestStudy.OfFlows(
            $"from,to,km,{flows},cost|A,B,7,1,3|B,A,8,2,4",
            $"values: changes, cost: f.csv, {setting}",
            "model: {self_flows: forbid}\nsweep: {references: {kind: gravity, distance: f.csv, fit: false}}").Compile();

        Assert.Equal([0, 1, 2, 0], study.Values(study.Plan.Periods[0].Inputs.ObservedEnd));
        Assert.Equal([0, 3, 4, 0], study.Values(study.Plan.Periods[0].Inputs.Cost));
        Assert.Equal([0, 7, 8, 0], study.Values(study.Plan.References[0].Spec.Matrix));
    }

    [Fact]
    public void A_synonym_that_is_chosen_among_other_numbers_is_named()
    {
        const string Table = "bank,total assets,due from banks,in|A,9,1,9|B,8,2,8";

        TestStudy.OfTotals(Table).Compile().AssertNotice(NoticeKind.Note, "'total assets' as out", "numbers in 'due from banks'");
        TestStudy.OfTotals(Table, "values: changes, columns: {out: total assets}").Compile().AssertNoNotice("passed over");
    }

    [Theory]
    [InlineData("entity,size (2007),size (2008)|A:Alpha,1,2|B,1,2", "could each be 'size'")]
    [InlineData("entity,size|A,1|B,1|Alpha,2", "line 4: 'Alpha' and 'A' on line 2 both stand for 'A:Alpha'")]
    public void An_entity_with_two_sizes_is_refused(string entities, string words) =>
        TestStudy.OfTotals("entity,out,in|A:Alpha,1,2|B,2,1", "values: changes, entities: e.csv", "sweep: {references: size}")
            .With("e.csv", entities).AssertRefused(words);

    [Theory]
    [InlineData("C,4,4|Total,7,7")]
    [InlineData("C,3,3|Total,3,3")]
    public void A_total_is_left_out_whether_or_not_it_counts_what_the_study_excludes(string rows) => Assert.Equal(
        ["A", "B"], TestStudy.OfTotals("entity,out,in|A,1,2|B,2,1|" + rows, "values: changes, exclude: C").Compile().Plan.RowLabels);

    [Fact]
    public void A_label_on_one_edge_of_a_matrix_is_pointed_out() =>
        TestStudy.OfFlows(",A,ROW,capital|A,0,1,9|ROW,3,0,9").Compile().AssertNotice(NoticeKind.Warning, "entity: 'capital'.");

    [Fact]
    public void A_total_is_left_out_only_where_it_adds_up()
    {
        var summed = TestStudy.OfTotals("entity,out,in|A,1,2|B,2,1|Total,3,3").Compile();
        var company = TestStudy.OfTotals("entity,out,in|A,1,2|B,2,1|Total SA,9,9|TotalEnergies,3,3");

        Assert.Equal(["A", "B"], summed.Plan.RowLabels);
        summed.AssertNotice(NoticeKind.Repair, "'Total'");
        Assert.Equal(4, company.Compile().Plan.RowLabels.Count);
        company.Compile().AssertNotice(NoticeKind.Warning, ": 'Total SA'.", "data.exclude");
    }

    [Fact]
    public void Labels_are_text() => Assert.Equal(
        ["007", "7", "7.0", "<b>A&B</b>", "=1+1", "NA"],
        TestStudy.OfTotals("entity,out,in|7,1,1|007,1,1|7.0,1,1|NA,1,1|=1+1,1,1|<b>A&B</b>,1,1").Compile().Plan.RowLabels);

    [Theory]
    [InlineData("a")]
    [InlineData("A ")]
    public void Labels_that_differ_in_case_or_space_are_joined_with_a_warning(string spelling)
    {
        var study = TestStudy.OfTotals(Totals.Replace("Q2,A", $"Q2,{spelling}", StringComparison.Ordinal)).Compile();

        study.AssertSameData(TestStudy.OfTotals(Totals).Compile());
        study.AssertNotice(NoticeKind.Warning, $"'A' = '{spelling}'");
    }

    [Fact]
    public void Two_spellings_in_one_period_are_refused_with_both() =>
        TestStudy.OfTotals("entity,out,in|Abn,1,2|B,2,1|ABN,1,1").AssertRefused("line 4: 'ABN' is also on line 2, as 'Abn'");
}
