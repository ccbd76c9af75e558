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
    [InlineData(",X,Y,Z|A,1,2,3|B,4,5,6", "two_sided: true;values: changes")]
    public void The_draft_suits_the_data_and_compiles(string table, string settings)
    {
        Directory.CreateDirectory(_folder["studies"]);
        var draft = StudyDraft.For([_folder.Write("bank's data #1.csv", table.Replace('|', '\n'))], _folder["studies/study.yaml"]);

        Assert.All(settings.Split(';'), setting => Assert.Contains(setting, draft.Text, StringComparison.Ordinal));
        Assert.NotEmpty(
            StudyCompiler.Compile(StudyBundle.Load(_folder.Write("studies/study.yaml", draft.Text), analysis: true)).Plan.Periods);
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
