using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>Which row is the header, and which layout a table has, where one word would mislead.</summary>
public class EvidenceTests
{
    [Theory]
    [InlineData("Country Name,Country Code,Series,2020 [YR2020],2021 [YR2021]|Oster,OST,x,11,12|Geovia,GEO,x,21,22|Vell,VEL,x,31,32")]
    [InlineData("Name,Code,2020,2021|Oster,OST,11,12|Geovia,GEO,21,22|Vell,VEL,31,32|Total,,63,66")]
    [InlineData("Kürzel,2020,2021|OST,11,12|GEO,21,22|VEL,31,32")]
    [InlineData(",Sales||,,2020,2021|,OST,11,12|,GEO,21,22|,VEL,31,32")]
    [InlineData(",Dec 2020,Dec 2021|Bank,2020,2021|OST,11,12|GEO,21,22|VEL,31,32")]
    [InlineData("2020,2021|OST,11,12|GEO,21,22|VEL,31,32")]
    [InlineData("TIME,2020,,2021,|GEO (Codes),,,,|OST,11,p,12,|GEO,21,,22,|VEL,31,,32,e||Special value|:,not available")]
    [InlineData("unit,geo\\time\t2021 \t2020 |EUR,OST\t12 p\t11 |EUR,GEO\t22 \t21 |EUR,VEL\t32 \t31 e")]
    public void A_row_of_data_is_not_taken_for_the_header(string table) =>
        Sides(table).AssertReads("2020,OST,11,11|2021,OST,12,12|2020,GEO,21,21|2021,GEO,22,22|2020,VEL,31,31|2021,VEL,32,32");

    [Theory]
    [InlineData("Land,Wert,Vorjahr|OST,11,12|GEO,21,22|VEL,31,32", "line 1", "'Land', 'Wert' and 'Vorjahr'")]
    [InlineData("Land,Wert|GEO,2010|VEL,31|OST,7", "line 1", "'Land' and 'Wert'")]
    [InlineData("Land,Zone,2020,2021|OST,N,11,12|GEO,N,21,22|VEL,S,31,32|OST,S,1,2", "line 1", "columns: {entity: HEADER}")]
    public void An_unknown_header_is_refused_and_quoted(string table, string line, string words) => Sides(table).AssertRefused(line, words);

    [Theory]
    [InlineData("from,to,amount|A,B,$5|B,A,$6")]
    [InlineData("from,to,2020,2021|A,B,$5,$6|B,A,$7,$8")]
    public void Badly_written_amounts_are_not_blamed_on_the_header(string table) =>
        TestStudy.OfFlows(table).AssertRefused("line 2: '$5'", "not a number");

    [Fact]
    public void Rows_with_numbers_above_the_header_are_pointed_out() =>
        TestStudy.OfTotals("X,5,5|Y,6,6||entity,out,in|A,1,2|B,2,1").Compile()
            .AssertNotice(NoticeKind.Warning, "2 rows with numbers", "range");

    [Theory]
    [InlineData("X,Y,Z|570,62,809|52,753,218|68,284,78", "first column")]
    [InlineData("X,Y,Z|570,62,809|752,753,218", "first column")]
    [InlineData("A,570,62,809|B,52,753,218|C,68,284,78", "header")]
    public void A_block_of_numbers_without_labels_on_an_edge_is_no_matrix(string table, string edge) =>
        TestStudy.OfFlows(table, "values: changes, two_sided: true").AssertRefused($"numbers in the {edge}", "columns: {from: ");

    [Theory]
    [InlineData("NAICS,X,Y|11,1,2|12,3,4", "")]
    [InlineData("Branch,X,Y|12,3,4|11,1,2", "")]
    [InlineData(",X,Y|12,3,4|11,1,2", "")]
    public void Codes_may_label_a_matrix(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, two_sided: true, {setting}").AssertReads("all,11,X,1|all,11,Y,2|all,12,X,3|all,12,Y,4");

    [Fact]
    public void A_list_with_many_columns_is_no_matrix()
    {
        const string Table = "Year,Reporter,Reporter Code,Partner,Partner Code,Second Partner,Qty,Kg,USD,Flag|2020,A,1,B,2,,9,9,5,0"
            + "|2020,B,2,A,1,,9,9,6,0";

        Assert.Single(TestStudy.OfFlows(Table).AssertRefused("columns: {value: HEADER}").Problems);
        TestStudy.OfFlows(Table, "values: changes, columns: {value: USD}").AssertReads("2020,A,B,5|2020,B,A,6");
        TestStudy.OfFlows(Table.Replace("USD", "Trade Value (US$)", StringComparison.Ordinal)).AssertReads("2020,A,B,5|2020,B,A,6");
    }

    [Fact]
    public void A_wide_list_with_one_end_unknown_is_no_matrix() =>
        TestStudy.OfFlows("unit,partner,geo,2020,2021|NR,A,B,1,2|NR,B,A,3,4|NR,C,A,5,6|NR,A,C,7,8", "values: changes, two_sided: true")
            .AssertRefused("columns: {from: HEADER}");

    [Fact]
    public void Indicators_that_are_given_as_flows_get_a_warning() =>
        TestStudy.OfFlows("bank,Equity,Assets,Liabilities|A,1,5,4|B,2,7,5", "values: changes, two_sided: true").Compile()
            .AssertNotice(NoticeKind.Warning, "'Equity'", "data.totals");

    [Fact]
    public void A_misspelt_label_is_pointed_out_even_with_two_sides() =>
        TestStudy.OfFlows(",Oster,Vell,Marn|Oster,0,1,2|Vell,3,0,4|Marn AG,5,6,0", "values: changes, two_sided: true").Compile()
            .AssertNotice(NoticeKind.Warning, "'Marn AG' and 'Marn'");

    [Fact]
    public void A_setting_that_plays_no_part_is_not_taken_in_silence()
    {
        TestStudy.OfFlows(",A,B,C|A,0,1,2|B,3,0,4|C,5,6,0", "values: changes, columns: {value: B}")
            .AssertRefused("'B' for 'value'", "matrix");
        TestStudy.OfTotals("entity,x,out,in|A,1,1,2|B,1,2,1", "values: changes, columns: {value: x}").Compile()
            .AssertNotice(NoticeKind.Warning, "'columns: {value: x}' changes nothing");
        TestStudy.OfTotals("entity,out,in|A,1,2|B,2,1", "values: changes, sheet: Data").Compile()
            .AssertNotice(NoticeKind.Warning, "'sheet' changes nothing");
        TestStudy.OfTotals("entity,out,in|A,1,2|B,2,1", "values: changes, direction: reversed").AssertRefused("'direction'");
    }

    [Fact]
    public void Repeated_rows_are_explained_once_by_the_columns_that_tell_them_apart()
    {
        var rows = from kind in "SF"
                   from money in "USD:Dollar,TO1:All currencies".Split(',')
                   from bank in "ABCDEFGH"
                   select $"{kind}.{money[..3]}.{bank},Q,{kind},{money},{bank},{bank + money[0]},{bank + money[0]}";
        var table = "Series key,FREQ,Basis,CUR:Currency,bank,out,in|" + string.Join('|', rows);

        var refusal = TestStudy.OfTotals(table)
            .AssertRefused("'CUR:Currency' (with 'USD:Dollar' and 'TO1:All currencies')", "where: {CUR: TO1, Basis: S}");
        Assert.Single(refusal.Problems);
        Assert.Equal(8, TestStudy.OfTotals(table, "values: changes, where: {CUR: TO1, Basis: S}").Lines().Length);
    }

    [Fact]
    public void The_reading_is_told_in_words() => Assert.Equal(
        [
            "f.csv: 2 rows, with the header on line 2",
            "  period: 'Year'; from: 'Lender'; to: 'Borrower'; value: 'Amount'",
            "  passed over: 1 row by 'where'; 1 row of titles and notes; 1 column ('Unit')",
            "  for example, 2018: A to B, 570",
        ],
        TestStudy.OfFlows("Loans|Year,Lender,Borrower,Unit,Amount|2018,A,B,EUR,570|2018,B,A,EUR,3|2018,B,A,USD,4",
            "values: changes, where: {Unit: EUR}")
            .Compile().Reading);

    private static TestStudy Sides(string table) =>
        new TestStudy("data: {totals: {rows: t.csv, columns: t.csv}, values: changes}").With("t.csv", table);
}
