using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>No column of a wide panel is lost, or filed under another period, in silence.</summary>
public class WidePanelTests
{
    [Theory]
    [InlineData("Dec 2018,Dec 2019,Dec 2020*", "Dec 2018,Dec 2019,Dec 2020", "'Dec 2020*' as Dec 2020")]
    [InlineData("2018,2019 (r),2020p", "2018,2019,2020", "'2020p' as 2020")]
    [InlineData("Mär 2019,Jun 2019,Sep 2019,Dez 2019", "Mar 2019,Jun 2019,Sep 2019,Dec 2019", "'Mär 2019' as Mar 2019")]
    [InlineData("juin 2019,juil. 2019,août 2019", "Jun 2019,Jul. 2019,Aug 2019", "'août 2019' as Aug 2019")]
    public void A_flag_or_a_foreign_month_in_a_header_is_read_past(string headers, string periods, string note) =>
        AssertPeriods(Panel("", headers), periods).AssertNotice(NoticeKind.Note, note);

    [Theory]
    [InlineData("Dec 2018,Dec 2019,Dec 2020 est.", "'Dec 2020 est.'")]
    [InlineData("Maalis 2019,Jun 2019,Sep 2019", "'Maalis 2019'")]
    [InlineData("Mar 2019,Kesä 2019,Sep 2019", "'Kesä 2019'")]
    [InlineData("Joulu 2019,Sep 2019,Jun 2019", "'Joulu 2019'")]
    [InlineData("value_2019,value_2020,value_2021 (est)", "'value_2021 (est)'")]
    [InlineData("Total 2019,Total 2020,Total 2021 est.", "'Total 2021 est.'")]
    [InlineData("2019Q1,2019Q2,Q3", "'Q3'")]
    public void A_header_that_may_be_one_more_period_is_refused(string headers, string words) =>
        Panel("", headers).AssertRefused("line 1", words, "not a period");

    [Theory]
    [InlineData("2019,2020,Change 2019-2020", "2019,2020")]
    [InlineData("2019,2020,Staff 2020", "2019,2020")]
    [InlineData("Dec 2019,Dec 2020,Staff 2020", "Dec 2019,Dec 2020")]
    [InlineData("Dec 2019,Dec 2020,Dec 2020 (r)", "Dec 2019,Dec 2020")]
    [InlineData("2020Q1,2020Q2,Average 2020", "2020Q1,2020Q2")]
    public void A_dated_column_that_is_no_period_is_passed_over_with_a_note(string headers, string periods) =>
        AssertPeriods(Panel("", headers), periods).AssertNotice(NoticeKind.Note, "no period", headers.Split(',')[^1]);

    [Theory]
    [InlineData(",2019,,,,2020,,", "Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4", "2019 Q1,2019 Q2,2019 Q3,2019 Q4,2020 Q1,2020 Q2,2020 Q3,2020 Q4")]
    [InlineData("2019,,,2020,,", "Q3,Q4,Q1,Q2,Q3,Q4", "2019 Q3,2019 Q4,2020 Q1,2020 Q2,2020 Q3,2020 Q4")]
    [InlineData(",2019,,2020", "Jun,Dez,Jun,Dez", "2019 Jun,2019 Dec,2020 Jun,2020 Dec")]
    [InlineData("2020,,2019", "Q4,Q2,Q4", "2020 Q4,2020 Q2,2019 Q4")]
    public void A_year_may_stand_anywhere_over_its_parts(string years, string parts, string periods) =>
        AssertPeriods(Panel($",,{years}|", parts), periods);

    [Fact]
    public void Groups_that_repeat_their_labels_may_be_centred_too() =>
        TestStudy.OfTotals(",,2019,,2020|bank,out,in,out,in|A,1,2,3,4|B,2,1,4,3")
            .AssertReads("2019,A,1,2|2019,B,2,1|2020,A,3,4|2020,B,4,3");

    [Fact]
    public void A_first_column_whose_group_is_not_clear_is_refused() =>
        Panel(",,,2020,,,,2021|", "Q4,Q1,Q2,Q3,Q4,Q1").AssertRefused("line 1", "'Q4' in column 3", "over its first column");

    // Each column holds its own number, from 11 on.
    private static TestStudy Panel(string above, string headers) => TestStudy.OfFlows($"{above}from,to,{headers}"
        + $"|A,B{string.Concat(headers.Split(',').Select((_, k) => $",{11 + k}"))}"
        + $"|B,A{string.Concat(headers.Split(',').Select(_ => ",0"))}");

    private static CompiledStudy AssertPeriods(TestStudy study, string periods) =>
        study.AssertReads(string.Join('|', periods.Split(',').Select((period, k) => $"{period},A,B,{11 + k}")));
}
