using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

public class PeriodTests
{
    [Theory]
    [InlineData("2008Q4;2009Q1;2009Q2")]
    [InlineData("2008-Q4;2009q1;2009 Q2")]
    [InlineData("Q4 2008;Q1 2009;Q2 2009")]
    [InlineData("4Q08;1Q09;2Q09")]
    [InlineData("2008-09-30;2008-12-31;2009-03-31")]
    [InlineData("2008-09-30 00:00:00;2008-12-31T00:00:00Z;2009/03/31")]
    [InlineData("2008M9;2008M10;2008M11")]
    [InlineData("2008-11;2008-12;2009-01")]
    [InlineData("Dec 2008;January 2009;Feb-09")]
    [InlineData("31 Dec 2008;31mar2009;Jun 30, 2009")]
    [InlineData("31/12/2008;01/04/2009;01/07/2009")]
    [InlineData("12/31/2008;4/1/2009;7/1/2009")]
    [InlineData("31.12.2008;31.03.2009;30.06.2009")]
    [InlineData("2008H2;2009H1;2009H2")]
    [InlineData("2008-W52;2009-W01;2009-W02")]
    [InlineData("200811;200812;200901")]
    [InlineData("20081231;20090331;20090630")]
    [InlineData("2008.9;2008.10;2008.11")]
    [InlineData("2008.09;2008.1;2008.11")]
    [InlineData("12.2019;06.2020;12.2020")]
    [InlineData("11.2019;12.2019;1.2020")]
    [InlineData("1.2;2.1;3")]
    [InlineData("31/12/08;31/03/09;30/06/09")]
    [InlineData("1999;2000;2001")]
    [InlineData("9;10;11")]
    [InlineData("999;1000;1001")]
    public void Periods_sort_by_the_calendar_and_keep_their_spelling(string inOrder)
    {
        var labels = inOrder.Split(';');
        var study = Panel([labels[1], labels[2], labels[0]]).Compile();

        Assert.Equal(labels, study.PeriodLabels());
        study.AssertNoNotice("gap");
    }

    [Fact]
    public void A_month_before_a_point_and_its_year_is_no_decimal_number()
    {
        var cut = Panel(["10.202", "12.2019", "6.2"]).Compile();

        Assert.Equal(["6.2000", "12.2019", "10.2020"], cut.PeriodLabels());
        cut.AssertNotice(NoticeKind.Note, "10.202 is 10.2020");
        Assert.Equal(["03.2020", "06.2020"], Panel(["12.2019", "03.2020", "06.2020"], "periods: {from: 01.2020}").Compile().PeriodLabels());
        Assert.Equal(["09.2019", "12.2019", "03.2020"],
            TestStudy.OfFlows("from,to,09.2019,12.2019,03.2020|A,B,1,2,3|B,A,4,5,6").Compile().PeriodLabels());
        Panel(["01.2020", "52.2019"]).AssertRefused("line 4", "'52.2019'", "2008-W39");
    }

    [Fact]
    public void Day_and_month_are_never_swapped_silently()
    {
        string[] dates = ["01/02/2008", "02/01/2008"];

        Panel(dates).AssertRefused("line 2", "'01/02/2008'", "dates: day-first");
        Assert.Equal(dates, Panel(dates, "dates: month-first").Compile().PeriodLabels());
        Assert.Equal(dates.Reverse(), Panel(dates, "dates: day-first").Compile().PeriodLabels());
        Panel(["13/02/2008", "14/02/2008", "02/15/2008"]).AssertRefused("line 6", "other way round");
    }

    [Fact]
    public void A_short_year_that_comes_first_is_not_taken_for_the_day()
    {
        string[] dates = ["15/09/30", "15/12/31"];

        Panel(dates).AssertRefused("line 2", "'15/09/30'", "four digits");
        Assert.Equal(dates, Panel(dates, "dates: day-first").Compile().PeriodLabels());
    }

    [Fact]
    public void A_count_that_starts_afresh_each_year_is_refused()
    {
        const string Table = "year,period,bank,out,in|2008,4,A,1,1|2008,4,B,1,1|2009,";

        TestStudy.OfTotals(Table + "1,A,1,1").AssertRefused("afresh in each 'year'", "'quarter' or 'month'");
        Assert.Equal(["4", "5"], TestStudy.OfTotals(Table + "5,A,1,1").Compile().PeriodLabels());
    }

    [Fact]
    public void Excels_day_numbers_become_dates_with_a_note()
    {
        var study = Panel(["39538", "39629"]).Compile();

        Assert.Equal(["2008-03-31", "2008-06-30"], study.PeriodLabels());
        study.AssertNotice(NoticeKind.Note, "39538 is 2008-03-31");
    }

    [Theory]
    [InlineData("quarter", "4", "1", "2008Q4", "2009Q1")]
    [InlineData("quarter", "Q4", "Q1", "2008Q4", "2009Q1")]
    [InlineData("month", "12", "1", "2008M12", "2009M01")]
    [InlineData("month", "December", "January", "2008 December", "2009 January")]
    [InlineData("month", "Dec-08", "Jan-09", "Dec-08", "Jan-09")]
    [InlineData("Quartal", "4", "1", "2008Q4", "2009Q1")]
    public void A_year_and_its_part_may_be_two_columns(string part, string late, string early, string first, string second) => Assert.Equal(
        [first, second],
        TestStudy.OfTotals($"year,{part},bank,out,in|2009,{early},A,1,1|2009,{early},B,1,1|2008,{late},A,1,1").Compile().PeriodLabels());

    [Theory]
    [InlineData("2008Q1;2008Q2;2008Q4", "between 2008Q2 and 2008Q4")]
    [InlineData("2008Q1;2008Q3", "between 2008Q1 and 2008Q3")]
    [InlineData("2008-01-31;2008-02-29;2008-04-30", "between 2008-02-29 and 2008-04-30")]
    [InlineData("2008-09-04;2008-09-05;2008-09-08;2008-09-19", "a gap between 2008-09-08 and 2008-09-19.")]
    [InlineData("1;2;4", "between 2 and 4")]
    public void A_gap_in_the_calendar_is_pointed_out(string labels, string gap) =>
        Panel(labels.Split(';')).Compile().AssertNotice(NoticeKind.Warning, gap);

    [Theory]
    [InlineData("2008Q5", "is not a period")]
    [InlineData("2008-02-30", "is not a period")]
    [InlineData("spring", "is not a period")]
    [InlineData("2008", "one frequency")]
    public void A_bad_period_is_refused_even_on_the_last_line(string label, string cause) =>
        Panel(["2008Q1", label]).AssertRefused("line 4", $"'{label}'", cause);

    [Theory]
    [InlineData("{from: 2008Q4}", "2008-12-31;2009-03-31")]
    [InlineData("{to: 2008}", "2008-09-30;2008-12-31")]
    [InlineData("{from: 2008-12-31, to: Q4 2008}", "2008-12-31")]
    public void The_study_may_spell_its_range_another_way(string range, string kept) =>
        Assert.Equal(kept.Split(';'), Panel(["2008-09-30", "2008-12-31", "2009-03-31"], $"periods: {range}").Compile().PeriodLabels());

    [Theory]
    [InlineData("{from: 2010}", "keeps 0 periods")]
    [InlineData("{from: soon}", "data.periods.from")]
    public void A_range_that_keeps_nothing_is_refused(string range, string cause) =>
        Panel(["2008Q1", "2008Q2"], $"periods: {range}").AssertRefused("study.yaml, line 1", cause);

    private static TestStudy Panel(string[] labels, string setting = "") =>
        TestStudy.OfTotals(
            "period;entity;out;in" + string.Concat(labels.Select(label => $"|{label};A;1;2|{label};B;2;1")), $"values: changes, {setting}");
}
