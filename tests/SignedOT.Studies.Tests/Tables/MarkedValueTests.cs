using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>Values that are not what they seem: flags, codes, breaks and times in UTC.</summary>
public class MarkedValueTests
{
    [Theory]
    [InlineData("57.5 p")]
    [InlineData("57.5 ep")]
    [InlineData("57.5 [r]")]
    [InlineData("57.5(p)")]
    [InlineData("57.5*")]
    public void A_flag_after_a_number_is_read_past(string cell) =>
        TestStudy.OfFlows($"from,to,value|A,B,{cell}|B,A,6").AssertReads("all,A,B,57.5|all,B,A,6").AssertNotice(NoticeKind.Note, "flags");

    [Theory]
    [InlineData("57 m", "not a number")]
    [InlineData("57 bn", "not a number")]
    [InlineData("57k", "not a number")]
    [InlineData("x", "data.missing_codes")]
    [InlineData(": c", "data.missing ")]
    [InlineData("(D)", "data.missing ")]
    [InlineData("[x]", "data.missing ")]
    public void A_scale_is_no_flag_and_a_withheld_value_is_missing(string cell, string words) =>
        TestStudy.OfFlows($"from,to,value|A,B,{cell}|B,A,6").AssertRefused("line 2", words);

    [Theory]
    [InlineData("-1", "4")]
    [InlineData("-999", "4")]
    [InlineData("-9999", "-4.5")]
    public void A_code_for_a_withheld_value_is_pointed_out_and_can_be_named(string code, string other)
    {
        var table = $"from,to,value|A,B,{code}|B,A,60|A,C,{code}|C,A,{other}";

        TestStudy.OfFlows(table).Compile().AssertNotice(NoticeKind.Warning, $"exactly {code} (2 cells", $"missing_codes: [{code}]");
        TestStudy.OfFlows(table, $"values: changes, missing_codes: {code}").AssertRefused("line 2", "line 4", "data.missing");
        TestStudy.OfFlows(table, $"values: changes, missing_codes: [{code}], missing: zero").AssertReads($"all,B,A,60|all,C,A,{other}")
            .AssertNoNotice("withheld");
    }

    [Fact]
    public void A_self_flow_is_missing_where_the_entity_has_one_at_another_date()
    {
        const string Table = "period,from,to,value|2019,A,A,500|2019,A,B,1|2019,B,B,0|2020,A,A,NA|2020,A,B,2|2020,B,B,NA";

        Assert.Single(TestStudy.OfFlows(Table).AssertRefused("line 5", "'A' to 'A' in 2020", "data.missing").Problems);
        TestStudy.OfFlows(Table, "values: changes, missing: carry").AssertReads("2019,A,A,500|2019,A,B,1|2020,A,A,500|2020,A,B,2")
            .AssertNotice(NoticeKind.Repair, "1 missing value");
        TestStudy.OfFlows(Table, rest: "model: {self_flows: forbid}").AssertReads("2019,A,B,1|2020,A,B,2").AssertNoNotice("missing");
    }

    [Fact]
    public void A_word_may_be_such_a_code_and_true_negatives_are_none()
    {
        TestStudy.OfFlows(",A,B,C|A,0,x,1|B,x,0,2|C,x,x,0", "values: changes, missing_codes: x, missing: zero")
            .AssertReads("all,A,C,1|all,B,C,2");
        TestStudy.OfFlows("from,to,value|A,B,-1|B,A,-17|A,C,-1|C,A,4").Compile().AssertNoWarning();
    }

    [Theory]
    [InlineData("period,from,to,OBS_PRE_BREAK,value|2020,A,B,,5|2020,B,A,,6|2021,A,B,7,907|2021,B,A,,8",
        "7 before the break and 907 after")]
    [InlineData("period,from,to,OBS_STATUS,value|2020,A,B,B,5|2020,B,A,A,6|2021,A,B,B:Break,907|2021,B,A,A,8", "line 4")]
    [InlineData("from,to,2020,2021|A,B,5,907 bp|B,A,6,8 p", "line 2")]
    [InlineData("from,to,2020,,2021,|A,B,5,,907,b|B,A,6,,8,p", "line 2")]
    public void A_break_in_a_series_is_pointed_out_where_levels_are_differenced(string table, string words)
    {
        TestStudy.OfFlows(table, "values: levels").Compile()
            .AssertNotice(NoticeKind.Warning, "1 value marks a break", "'A' to 'B' in 2021", words);
        TestStudy.OfFlows(table).Compile().AssertNoNotice("break");
    }

    [Fact]
    public void Values_in_different_scales_are_pointed_out() =>
        TestStudy.OfFlows("from,to,UNIT_MULT,value|A,B,6,5|B,A,3,6").Compile()
            .AssertNotice(NoticeKind.Warning, "'UNIT_MULT' has '6' and '3'");

    [Theory]
    [InlineData("2019-12-31T23:00:00Z", "2020-06-30T22:00:00Z", "", "2020-01-01 2020-07-01")]
    [InlineData("2020-03-30 15:00:00+00", "2020-06-29 15:00:00+00", "", "2020-03-31 2020-06-30")]
    [InlineData("2020-03-31T15:00:00Z", "2020-06-30T15:00:00Z", "time_zone: '+09:00'", "2020-04-01 2020-07-01")]
    [InlineData("2020-03-10T23:00:00Z", "2020-03-11T23:00:00Z", "time_zone: '+01:00'", "2020-03-11 2020-03-12")]
    [InlineData("2020-03-31T23:00:00+02:00", "2020-06-30T23:00:00+02:00", "", "2020-03-31T23:00:00+02:00 2020-06-30T23:00:00+02:00")]
    public void A_local_midnight_in_UTC_keeps_its_date(string first, string second, string setting, string labels) =>
        Assert.Equal(labels.Split(' '), Timed(first, second, setting).Compile().PeriodLabels());

    [Theory]
    [InlineData("2020-03-31T15:00:00Z", "2020-06-30T15:00:00Z", "")]
    [InlineData("2020-03-10T23:00:00Z", "2020-03-11T23:00:00Z", "")]
    [InlineData("2020-03-10", "2020-03-11", "time_zone: Nowhere/Land")]
    public void A_time_that_may_be_either_day_needs_its_zone(string first, string second, string setting) =>
        Timed(first, second, setting).AssertRefused("time_zone");

    private static TestStudy Timed(string first, string second, string setting) =>
        TestStudy.OfTotals($"date,bank,out,in|{first},A,1,2|{first},B,2,1|{second},A,1,2|{second},B,2,1", $"values: changes, {setting}");
}
