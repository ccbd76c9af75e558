using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

public class DirectionTests
{
    private const string Rows = "|A,0,1,2|B,3,0,4|C,5,6,0";
    private const string AsWritten = "all,A,B,1|all,A,C,2|all,B,A,3|all,B,C,4|all,C,A,5|all,C,B,6";
    private const string Reversed = "all,B,A,1|all,C,A,2|all,A,B,3|all,C,B,4|all,A,C,5|all,B,C,6";

    [Theory]
    [InlineData("DESTINATION,A,B,C" + Rows, "")]
    [InlineData("Importing country,A,B,C" + Rows, "")]
    [InlineData("To \\ From,A,B,C" + Rows, "")]
    [InlineData("Origin (columns) / destination (rows),A,B,C" + Rows, "")]
    [InlineData("Origin → Destination ↓,A,B,C" + Rows, "")]
    [InlineData(",Country of origin|,A,B,C" + Rows, "")]
    [InlineData("Current residence in,Residence 1 year ago in|,A,B,C" + Rows, "")]
    [InlineData("Origin,A,B,C|Destination,,," + Rows, "")]
    [InlineData(",,Origin|,,A,B,C|Destination,A,0,1,2|,B,3,0,4|,C,5,6,0", "")]
    [InlineData("Rows are borrowers and columns are lenders||,A,B,C" + Rows, "")]
    [InlineData(",A,B,C" + Rows + "||Note: each column is the area of origin.", "")]
    [InlineData("Flow,Reporter,A,B,C|Imports,A,0,1,2|Imports,B,3,0,4|Imports,C,5,6,0", "")]
    [InlineData("Ziel-Kreis,A,B,C" + Rows, "columns: {to: Ziel-Kreis}")]
    [InlineData(",A,B,C" + Rows, "direction: reversed")]
    [InlineData("Origin,A,B,C" + Rows, "direction: reversed")]
    public void A_matrix_whose_rows_receive_is_turned(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertReads(Reversed).AssertNoWarning();

    [Theory]
    [InlineData("Origin \\ Destination,A,B,C" + Rows, "")]
    [InlineData("from row to column,A,B,C" + Rows, "")]
    [InlineData("Moves to other regions by destination||,A,B,C" + Rows, "")]
    [InlineData(",Destination|Origin,A,B,C" + Rows, "")]
    [InlineData("Destination,A,B,C|Origin,,," + Rows, "")]
    [InlineData("Current prices,A,B,C" + Rows, "")]
    [InlineData("Destination,A,B,C" + Rows, "direction: as-written")]
    [InlineData("Destination,A,B,C" + Rows, "columns: {from: Destination}")]
    public void A_matrix_whose_rows_send_is_not(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertReads(AsWritten).AssertNoWarning();

    [Fact]
    public void A_hint_gets_a_warning_and_a_contradiction_a_refusal()
    {
        TestStudy.OfFlows("Exports to,A,B,C" + Rows).AssertReads(AsWritten)
            .AssertNotice(NoticeKind.Warning, "'Exports to'", "direction: reversed");
        TestStudy.OfFlows(",Destination|Destination,A,B,C" + Rows).AssertRefused("'direction: as-written' or 'direction: reversed'");
    }

    [Theory]
    [InlineData("Reporter,Partner,Flow,Amount|A,B,Import,5|B,A,Import,6", "")]
    [InlineData("Reporter,Partner,Flow,Amount|A,B,Ｉｍｐｏｒｔ,5|B,A,Einfuhr,6", "")]
    [InlineData("Reporter,Partner,Imports (USD)|A,B,5|B,A,6", "")]
    [InlineData("geo,partner,stk_flow,OBS_VALUE|A,B,IMP,5|B,A,IMP,6", "")]
    [InlineData("Reporting country,Counterparty country,POS:Position,value|A,B,L:Total liabilities,5|B,A,L:Total liabilities,6"
        + "|A,B,C:Total claims,9", "where: {POS: L}")]
    [InlineData("Reporter,Partner,Flow,value|A,B,Import,5|B,A,Import,6", "columns: {from: Partner, to: Reporter}")]
    [InlineData("REF_AREA,Reference area,COUNTERPART_AREA,Counterpart area,FLOW,OBS_VALUE|A,Aa,B,Bb,M,5|B,Bb,A,Aa,M,6", "")]
    [InlineData("Country Name,Country Code,Indicator Name,Counterpart Country Name,Value|A,1,Value of Imports,B,5|B,2,Value of Imports,A,6",
        "")]
    [InlineData("Importer,Exporter,Flow,value|A,B,Import,5|B,A,Import,6", "")]
    [InlineData("from,to,value|A,B,5|B,A,6", "direction: reversed")]
    public void What_a_reporter_imports_or_owes_comes_from_its_partner(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertReads("all,B,A,5|all,A,B,6").AssertNoWarning();

    [Theory]
    [InlineData("reporter,partner,imports_2019,imports_2020|A,B,1,2|B,A,7,8", "")]
    [InlineData("reporter,partner,imports2019,2020 imports|A,B,1,2|B,A,7,8", "")]
    [InlineData("reporter,partner,exports_2019,imports_2019,exports_2020,imports_2020|A,B,5,1,5,2|B,A,6,7,6,8",
        "columns: {value: imports}")]
    [InlineData(",,2019,,2020,|reporter,partner,Exports,Imports,Exports,Imports|A,B,5,1,5,2|B,A,6,7,6,8", "columns: {value: Imports}")]
    public void A_wide_panel_of_imports_is_turned_as_a_list_is(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertReads("2019,B,A,1|2020,B,A,2|2019,A,B,7|2020,A,B,8")
            .AssertNotice(NoticeKind.Note, "from 'partner' to 'reporter'");

    [Fact]
    public void A_wide_panel_of_exports_is_not_turned_and_one_of_both_is_refused()
    {
        TestStudy.OfFlows("reporter,partner,exports_2019,exports_2020|A,B,1,2|B,A,0,0").AssertReads("2019,A,B,1|2020,A,B,2");
        TestStudy.OfFlows("reporter,partner,exports_2019,imports_2020|A,B,1,2")
            .AssertRefused("line 1", "'exports_2019' and 'imports_2020'", "columns: {value: exports}");
    }

    [Fact]
    public void A_direction_that_is_not_understood_gets_a_warning() =>
        TestStudy.OfFlows("Reporter,Partner,Flow,value|A,B,Invoer,5|B,A,Invoer,6").AssertReads("all,A,B,5|all,B,A,6")
            .AssertNotice(NoticeKind.Warning, "'Invoer'", "direction: reversed");

    [Fact]
    public void Named_columns_are_not_turned_but_get_a_warning() =>
        TestStudy.OfFlows("Reporter,Partner,Flow,value|A,B,Import,5|B,A,Import,6",
            "values: changes, columns: {from: Reporter, to: Partner}")
            .AssertReads("all,A,B,5|all,B,A,6").AssertNotice(NoticeKind.Warning, "'Import' in the column 'Flow'");

    [Theory]
    [InlineData("A,B,Export,5|B,C,Import,6")]
    [InlineData("A,B,Import,5|A,B,Export,6|B,A,Import,5|B,A,Export,6")]
    public void Both_directions_in_one_list_need_a_choice(string rows) =>
        Assert.Single(TestStudy.OfFlows("Reporter,Partner,Flow,value|" + rows).AssertRefused("where: {Flow: Export}").Problems);
}
