using SignedOT.Protocol;
using SignedOT.Studies.Starting;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Starting;

public sealed class StudyDraftTests : IDisposable
{
    private const string Totals = "quarter,bank,assets,liabilities|2008Q1,A,4,3|2008Q1,B,3,4|2008Q1,C,3,3|2008Q2,B,3,4|2008Q2,C,3,3|";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Totals + "2008Q2,A,4,3", "values: levels;self_flows: forbid;balance: refuse;missing: refuse;  - size")]
    [InlineData(Totals + "2008Q2,A,4.1,3", "balance: spread")]
    [InlineData(Totals + "2008Q2,A,6,3", "balance: outside")]
    [InlineData(Totals + "2008Q2,A,NA,3", "missing: carry")]
    [InlineData(Totals + "2008Q2,A,41,40", "self_flows: allow")]
    [InlineData(Totals + "2008Q2,A,-4,-5", "values: changes;  - uniform")]
    [InlineData("year,from,to,value|2001,A,B,1|2002,B,C,1|2003,C,A,1|2004,A,C,1", "flows: ;self_flows: forbid;until: 2003")]
    [InlineData("year,from,to,value|2001,A,B,1|2002,B,A,1|2002,A,A,1", "self_flows: allow")]
    [InlineData("year,from,to,value|2001,A,B,1|2001,A,A,5|2002,B,A,1|2002,A,A,NA", "missing: zero")]
    [InlineData(",X,Y,Z|A,1,2,3|B,4,5,6", "two_sided: true;values: changes")]
    [InlineData("bank,assets,liabilities|A,7,4|B,5,5|C,3,6", "totals: ;values: levels;self_flows: forbid")]
    [InlineData("index,Total_assets,Equity,Interbank_assets,Interbank_liabilities|0,90,8,7,4|1,80,7,5,5|2,70,6,3,6",
        "totals: ;balance: refuse")]
    [InlineData(",IN,OUT,GEO|IN,0,1,2|OUT,3,0,4|GEO,5,6,0", "flows: ")]
    [InlineData("Stichtag,bank,out,in|2020Q1,A,1,2|2020Q1,B,2,1|2020Q2,A,1,2|2020Q2,B,2,1", "columns: {period: Stichtag}")]
    [InlineData(
        "POS:Position,Reporting country,Counterparty country,value|L:Liabilities,A,B,1|L:Liabilities,B,A,2|C:Claims,A,B,3|C:Claims,B,A,4",
        "flows: ;where:;POS: C")]
    [InlineData("from,to,value|A,B,-1|B,A,50|A,C,40", "# missing_codes: [-1]")]
    [InlineData("bank,side,1,2,3,4,5,6,7,8|A,out,1,2,3,4,5,6,7,8|A,in,2,2,2,2,2,2,2,2|B,out,2,2,2,2,2,2,2,2|B,in,1,2,3,4,5,6,7,8",
        "  - learned;uncertainty: {level: 0.8}")]
    [InlineData("bank,side,1,2,3,4,5,6,7,8|A,out,-5,2,3,4,5,6,7,8|A,in,2,2,2,2,2,2,2,2|B,out,2,2,2,2,2,2,2,2|B,in,1,2,3,4,5,6,7,8",
        "  - size")]
    public void The_draft_suits_the_data_and_compiles(string table, string settings)
    {
        Directory.CreateDirectory(_folder["studies"]);
        var draft = StudyDraft.For([_folder.Write("bank's data #1.csv", table.Replace('|', '\n'))], _folder["studies/study.yaml"]);

        Assert.All(settings.Split(';'), setting => Assert.Contains(setting, draft.Text, StringComparison.Ordinal));
        Assert.NotEmpty(
            StudyCompiler.Compile(StudyBundle.Load(_folder.Write("studies/study.yaml", draft.Text), analysis: true)).Plan.Periods);
    }

    [Fact]
    public void A_misspelt_label_is_pointed_out_and_not_hidden_behind_two_sides()
    {
        var draft = StudyDraft.For([_folder.Write("m.csv", "Lender,A,B,Marn\nA,0,1,2\nB,3,0,4\nMarn AG,5,6,0\n")], _folder["study.yaml"]);

        Assert.DoesNotContain("two_sided", draft.Text, StringComparison.Ordinal);
        Assert.Contains(draft.Notices, notice => notice.Kind == NoticeKind.Warning
            && notice.Text.Contains("'Marn' and 'Marn AG'", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("bank,Equity,Net income,Staff|A,1,2,3|B,4,5,6")]
    [InlineData("bank,2019,2020,2021|A,1,2,3|B,4,5,6")]
    public void Figures_about_each_entity_are_not_drafted_as_flows(string table) => Assert.Contains(
        "If instead each column is an entity",
        Assert.Throws<InvalidInputException>(() => StudyDraft.For([_folder.Write("t.csv", table.Replace('|', '\n'))], _folder["s.yaml"]))
            .Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_table_with_partners_is_asked_for_the_settings_of_flows() => Assert.Contains(
        "columns: {from: HEADER}",
        Assert.Throws<InvalidInputException>(() => StudyDraft.For(
            [_folder.Write("t.tsv", "partner,geo\\time\t2020\t2021\nA,B\t1\t2\nA,C\t3\t4\nB,A\t5\t6\n")], _folder["s.yaml"])).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_file_for_each_period_is_drafted_from_a_list_or_a_pattern()
    {
        string[] files = [.. "12".Select(quarter => _folder.Write($"2020Q{quarter}.csv", $"bank,out,in\nA,{quarter},2\nB,2,{quarter}\n"))];

        Assert.Contains("totals: [2020Q1.csv, 2020Q2.csv]", StudyDraft.For(files, _folder["s.yaml"]).Text, StringComparison.Ordinal);
        Assert.Contains("totals: \"*.csv\"", StudyDraft.For([_folder["*.csv"]], _folder["s.yaml"]).Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_that_needs_a_setting_is_refused_with_a_start_for_its_study()
    {
        var path = _folder.Write("t.csv", "quarter,bank,Kredite,Einlagen\n2008Q1,A,1,1\n2008Q1,B,1,1\n");

        var message = Assert.Throws<InvalidInputException>(() => StudyDraft.For([path], _folder["study.yaml"])).Message;
        Assert.Contains("columns: {out: HEADER, in: HEADER}", message, StringComparison.Ordinal);
        Assert.Contains("data: {totals: t.csv", message, StringComparison.Ordinal);
    }
}
