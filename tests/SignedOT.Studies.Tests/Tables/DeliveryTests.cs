using System.Text;
using SignedOT.Protocol;
using SignedOT.Tables;
using SignedOT.Tables.Formats;
using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>Panels in several files, sheets or blocks, and under headers of several rows.</summary>
public class DeliveryTests
{
    private const string First = "bank,assets,liabilities|A,1,2|B,2,1";
    private const string Second = "liabilities,bank,assets|4,A,3|3,B,4";
    private const string Panel = "2020Q1,A,1,2|2020Q1,B,2,1|2020Q2,A,3,4|2020Q2,B,4,3";

    [Theory]
    [InlineData("2020Q1.csv", "2020Q2.csv", "2020Q1 2020Q2")]
    [InlineData("table1_2020-03-31_v2.csv.gz", "table1_2020-06-30_v2.csv", "2020-03-31 2020-06-30")]
    [InlineData("release2024/banks 202003.csv", "release2024/banks 202006.csv", "202003 202006")]
    [InlineData("2020/Q4.csv", "2021/Q1.csv", "2020/Q4 2021/Q1")]
    [InlineData("IOT2019_ed2024.csv", "IOT2020_ed2024.csv", "2019 2020")]
    [InlineData("Dec 2019.csv", "Jan 2020.csv", "Dec 2019 Jan 2020")]
    public void A_file_for_each_period_takes_the_period_from_its_name(string first, string second, string periods)
    {
        var study = new TestStudy($"data: {{totals: [{second}, {first}], values: changes}}").With(first, First).With(second, Second)
            .Compile();

        Assert.Equal(periods, string.Join(' ', study.PeriodLabels()));
        Assert.Equal([3, 4], study.Data(1).End.Rows);
    }

    [Theory]
    [InlineData("b_2017-2018 b_2018-2019 b_2019-2020", "2018 2019 2020", "")]
    [InlineData("FY2017_to_2018 FY2018_to_2019 FY2019_to_2020", "2018 2019 2020", "")]
    [InlineData("2019/b_2019Q4 2020/b_2020Q1", "2019Q4 2020Q1", "")]
    [InlineData("rev2021_b_2018 b_2019 b_2020", "2018 2019 2020", "'2021' and '2018'")]
    [InlineData("b_2018 b_2019_rev2020", "2018 2020", "'2019' and '2020'")]
    [InlineData("b_2018_rev2021 b_2019 b_2020", null, "b_2018_rev2021: Its name has the dates '2018' and '2021'")]
    public void Of_several_dates_in_a_name_the_last_is_taken_in_silence_only_where_they_belong_together(
        string names, string? periods, string words)
    {
        var study = names.Split(' ').Aggregate(
            new TestStudy($"data: {{totals: [{string.Join(", ", names.Split(' '))}], values: changes}}"),
            (own, name) => own.With(name, First));
        if (periods is null)
        {
            study.AssertRefused(words);
            return;
        }

        var compiled = study.Compile();
        Assert.Equal(periods.Split(' '), compiled.PeriodLabels());
        Assert.Equal(words != "",
            compiled.Plan.Notices.Any(notice => notice.Text.Contains($"has the dates {words}", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_pattern_is_matched_on_disk_and_again_among_what_was_sent()
    {
        using var folder = new TemporaryFolder();
        Directory.CreateDirectory(folder["in"]);
        foreach (var (name, table) in new[] { ("2020Q1.csv", First), ("2020Q2.csv", Second), ("~$2020Q2.csv", "x"),
            ("e.csv", "bank,size|A,1|B,1") })
        {
            folder.Write($"in/{name}", table.Replace('|', '\n'));
        }

        var bundle = StudyBundle.Load(
            folder.Write("s.yaml", "data: {totals: ./in/*.csv, entities: in/e.csv, values: levels}"), analysis: false);

        Assert.Equal(Panel.Split('|'), TidyLines.Lines(bundle));
        Assert.Equal(3, StudyCompiler.Compile(bundle).Plan.Inputs.Count);
        Assert.Contains("No file matches", Assert.Throws<InvalidInputException>(
            () => StudyBundle.Load(folder.Write("s.yaml", "data: {totals: in/*.xlsx, values: levels}"), analysis: false)).Message,
                StringComparison.Ordinal);
    }

    [Fact]
    public void A_fault_is_reported_in_its_own_file()
    {
        static TestStudy Study(string name, string table) =>
            new TestStudy($"data: {{totals: [2020Q1.csv, {name}], values: changes}}").With("2020Q1.csv", First).With(name, table);

        Study("2020Q2.csv", First + "|C,,1").AssertRefused("2020Q2.csv, line 4");
        Study("latest.csv", Second).AssertRefused("latest.csv", "no period");
        Study("2021.csv", Second).AssertRefused("another kind of period");
        Study("2020Q1 again.csv", Second).AssertRefused("no period that sets it apart");
        Study("rest.csv", "period,bank,out,in|2020Q2,A,3,4|2020Q2,B,4,3").AssertReads(Panel);
    }

    [Fact]
    public void A_file_without_a_clue_to_its_decimal_mark_goes_by_the_others()
    {
        const string Commas = "from,to,value|A,B,\"1.234,5\"|B,A,0";

        Series(Commas, "from,to,value|A,B,1.250").AssertReads("2019,A,B,1234.5|2020,A,B,1250")
            .AssertNotice(NoticeKind.Note, "2020.csv: '1.250'", "'1.234,5' on line 2 of 2019.csv");
        Series("from;to;value|A;B;1,250|B;A;0", "from;to;value|A;B;2.5").AssertReads("2019,A,B,1250|2020,A,B,2.5");
        Series(Commas, "from,to,value|A,B,1.250|B,A,2.5").AssertReads("2019,A,B,1234.5|2020,A,B,1.25|2020,B,A,2.5").AssertNoWarning();
        Series("from;to;value|A;B;2,5|B;A;0", "from,to,value|A,B,1.250").AssertReads("2019,A,B,2.5|2020,A,B,1.25")
            .AssertNotice(NoticeKind.Warning, "'1.250'", "'2,5' on line 2 of 2019.csv");
    }

    [Fact]
    public void A_scale_that_changes_from_file_to_file_is_pointed_out() =>
        Series("from,to,value,UNIT_MULT|A,B,5000,3|B,A,7000,3", "from,to,value,UNIT_MULT|A,B,5,6").Compile()
            .AssertNotice(NoticeKind.Warning, "'UNIT_MULT' has '3' in 2019.csv and '6' in 2020.csv");

    [Fact]
    public void A_sheet_for_each_period_is_read_and_none_is_lost_in_silence()
    {
        static TestStudy Book(string setting, params (string Name, string Table)[] sheets) => Study(
            SavedAs.Xlsx([.. sheets.Select(sheet => (sheet.Name, sheet.Table.Split('|').Select(object?[] (row) => [.. row.Split(',')])))]),
            setting);

        Book("", ("About", "Invented"), ("2020Q2", Second), ("2020Q1", First)).AssertReads(Panel).AssertNoWarning();
        Book("", ("2020Q1", First), ("2020Q2", Second), ("Mean", First)).AssertReads(Panel).AssertNotice(NoticeKind.Warning, "'Mean'");
        Book("", ("2020Q1", First), ("2020Q2", Second), ("2020Q3", "bank,x,y|A,1,2")).AssertRefused("sheet '2020Q3'", "No column");
        Book("", ("EUR 2020Q1", First), ("EUR 2020Q2", Second), ("USD 2020Q1", First)).AssertRefused("could each be", "pattern");
        Book("sheet: EUR *", ("EUR 2020Q1", First), ("EUR 2020Q2", Second), ("USD 2020Q1", First)).AssertReads(Panel);
    }

    [Fact]
    public void A_zip_archive_holds_one_table_among_other_files_or_one_for_each_period()
    {
        Study(Zip(("a/2020Q1.csv", First), ("a/2020Q2.csv", Second), ("__MACOSX/a/._2020Q1.csv", "x"), ("read me.pdf", "%PDF")))
            .AssertReads(Panel);
        Study(Zip(("Metadata.csv", "code,region|A,North"), ("API.csv", "period,bank,out,in|" + Panel))).AssertReads(Panel)
            .AssertNotice(NoticeKind.Note, "member 'API.csv'");
        Study(Zip(("old.csv", Second), ("new.csv", First))).AssertRefused("'new.csv' and 'old.csv'", "member: NAME");
        Study(Zip(("old.csv", Second), ("new.csv", First)), "member: new.csv").AssertReads("all,A,1,2|all,B,2,1");
        Study(Zip(("t.csv", First + "|C,x,1"))).AssertRefused("t.csv/t.csv, line 4");
    }

    [Fact]
    public void A_member_that_fails_beside_members_with_their_own_periods_is_not_lost_in_silence()
    {
        const string Unknown = "period,bank,x,y|2020Q3,A,1,2";
        static TestStudy With(string name, string table) => Study(Zip((name, table),
            ("2020Q1.csv", "period,bank,out,in|2020Q1,A,1,2|2020Q1,B,2,1"),
            ("2020Q2.csv", "period,bank,out,in|2020Q2,A,3,4|2020Q2,B,4,3")));

        With("2020Q3.csv", Unknown).AssertRefused("t.csv/2020Q3.csv, line 1", "No column", "'member'");
        With("2020Q3.csv", "%PDF").AssertRefused("t.csv/2020Q3.csv", "PDF");
        With("final 2020Q3.csv", Unknown).AssertRefused("final 2020Q3.csv", "No column");
        With("rates 2021.csv", "currency,rate|USD,1.1").AssertReads(Panel).AssertNotice(NoticeKind.Warning, "'rates 2021.csv'");
        With("manual 2021.pdf", "%PDF").AssertReads(Panel).AssertNotice(NoticeKind.Note, "'manual 2021.pdf'");
        With("latest.csv", Unknown).AssertReads(Panel).AssertNotice(NoticeKind.Note, "passed over 'latest.csv'");
    }

    [Fact]
    public void Members_of_one_name_are_refused_where_they_differ()
    {
        Study(Zip(("x.csv", First), ("x.csv", Second))).AssertRefused("t.csv", "2 members named 'x.csv'");
        Study(Zip(("x.csv", First), ("x.csv", First))).AssertReads("all,A,1,2|all,B,2,1");
        Study(Zip(("x.csv", First), ("y", "old"), ("y", "new")), "member: x.csv").AssertReads("all,A,1,2|all,B,2,1");
    }

    [Fact]
    public void What_unpacks_past_the_limit_is_refused_before_it_is_held()
    {
        var member = SavedAs.Gzip(new byte[1 << 20]);
        var bomb = Enumerable.Repeat(member, 200).SelectMany(bytes => bytes).ToArray();
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Throws<UnreadableFileException>(() => Archives.Gunzip(bomb, new Allowance(150 << 20).ForOneFile()));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);

        var (findings, table) = (new Findings(), Encoding.UTF8.GetBytes(First.Replace('|', '\n') + new string('\n', 600)));
        TableFile[] files = [new("2020.zip", SavedAs.Zip(("t.csv", table))), new("2021.gz", SavedAs.Gzip(table))];
        Assert.Null(TableReader.Read(files, new TableSource("t", default), TableShape.Totals, new Allowance(1000), findings));
        Assert.Contains("2021.gz: Unpacked, the files together", findings.Refusal().Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Several_tables_on_a_sheet_need_a_range_unless_they_are_its_periods()
    {
        const string Sheet = "Supply|Code,X,Y|P,1,2|Q,3,4|||Use|Code,X,Y,,Code,X|P,5,6,,P,9|Q,7,8,,Q,9";

        TestStudy.OfFlows(Sheet, "values: changes, two_sided: true, range: A8:C10").AssertReads("all,P,X,5|all,P,Y,6|all,Q,X,7|all,Q,Y,8");
        TestStudy.OfFlows("Supply|Code,X,Y|P,1,2|Q,3,4|||Use|Code,X,Y|P,5,6|Q,7,8", "values: changes, two_sided: true")
            .AssertRefused("A2:C4 ('Supply') and A8:C10 ('Use')", "range: ");
        TestStudy.OfFlows(Sheet, "values: changes, range: D9:A1").AssertRefused("such as A9:D12");
        TestStudy.OfTotals($"End of 2020Q1|{First}||End of 2020Q2|bank,assets,liabilities|A,3,4|B,4,3").AssertReads(Panel);
    }

    [Theory]
    [InlineData(",2020Q1,,2020Q2,|Bank,Assets,Liabilities,Assets,Liabilities|A,1,2,3,4|B,2,1,4,3")]
    [InlineData("Bank,Total assets,Total assets,Total liabilities,Total liabilities|,2020Q1,2020Q2,2020Q1,2020Q2|A,1,3,2,4|B,2,4,1,3")]
    public void Totals_may_have_two_header_rows(string table)
    {
        TestStudy.OfTotals(table).AssertReads(Panel);
        new TestStudy("data: {totals: {rows: t, columns: t}, values: changes}").With("t", table).AssertReads(Panel);
    }

    [Fact]
    public void Years_may_stand_over_their_quarters() => Assert.Equal(
        ["2020 Q1", "2020 Q2", "2021 Q1", "2021 Q2"],
        TestStudy.OfFlows(",,2020,,2021,|from,to,Q1,Q2,Q1,Q2|A,B,1,2,3,4|B,A,5,6,7,8").Compile().PeriodLabels());

    [Theory]
    [InlineData("region,,N,N,S,S|sector,,a,b,a,b|region,sector,,,,|N,a,0,1,0,0|N,b,0,0,2,0|S,a,0,0,0,3|S,b,4,0,0,0", "")]
    [InlineData(",,N,,S,|,,a,b,a,b|N,a,0,1,0,0|,b,0,0,2,0|S,a,0,0,0,3|,b,4,0,0,0", "")]
    [InlineData(",,N,,S,,Total|,,a,b,a,b|N,a,0,1,0,0,1|N,b,0,0,2,0,2|S,a,0,0,0,3,3|S,b,4,0,0,0,4", "")]
    [InlineData("region,sector,N_a,N_b,S_a,S_b|N,a,0,1,0,0|N,b,0,0,2,0|S,a,0,0,0,3|S,b,4,0,0,0", "")]
    [InlineData("r,s,r2,s2,value|N,a,N,b,1|N,b,S,a,2|S,a,S,b,3|S,b,N,a,4", "columns: {from: [r, s], to: [r2, s2]}")]
    public void A_label_may_have_two_parts(string table, string setting) =>
        TestStudy.OfFlows(table, $"values: changes, {setting}").AssertReads("all,N_a,N_b,1|all,N_b,S_a,2|all,S_a,S_b,3|all,S_b,N_a,4");

    [Fact]
    public void Of_several_measures_under_each_entity_one_is_read()
    {
        const string Table = ",A,,B,|,Estimate,Margin,Estimate,Margin|A,N/A,N/A,5,1|B,6,2,N/A,N/A";
        var doubtful = Table.Replace("Estimate,Margin", "Men,Women", StringComparison.Ordinal);

        TestStudy.OfFlows(Table).AssertReads("all,A,B,5|all,B,A,6").AssertNotice(NoticeKind.Note, "passed over 'Margin'");
        TestStudy.OfFlows(doubtful).AssertRefused("'Men' and 'Women'", "columns: {value: Men}");
        TestStudy.OfFlows(doubtful, "values: changes, columns: {value: Women}").AssertReads("all,A,B,1|all,B,A,2").AssertNoWarning();
        TestStudy.OfFlows(",2020,,2021,|,A,B,A,B|A,0,1,0,2|B,3,0,4,0").AssertReads("2020,A,B,1|2021,A,B,2|2020,B,A,3|2021,B,A,4");
    }

    [Fact]
    public void A_census_table_has_headers_merged_downwards_and_its_labels_twice() => TestStudy.OfFlows(
        "Table 1||Current residence in,Population,,Different state of residence 1 year ago|,,,Total,,A,,,B,,C,"
            + "|,Estimate,MOE,Estimate,MOE,Estimate,MOE,,Estimate,MOE,Estimate,MOE|A,900,+/- 9,3,+/- 1,N/A,N/A,A,1,+/- 1,2,+/- 1"
            + "|B,800,+/- 9,7,+/- 1,3,+/- 1,B,N/A,N/A,4,+/- 1|C,700,+/- 9,11,+/- 1,5,+/- 1,C,6,+/- 1,N/A,N/A",
        "values: changes, exclude: Population").AssertReads("all,B,A,1|all,C,A,2|all,A,B,3|all,C,B,4|all,A,C,5|all,B,C,6");

    [Fact]
    public void A_packed_key_is_cut_into_its_columns() => TestStudy
        .OfFlows("freq,sex,partner,geo\\TIME_PERIOD\t2020 |A,T,X,Y\t5 p|A,T,Y,X\t6 |A,F,Y,X\t: c",
            "values: changes, columns: {from: partner, to: geo}, where: {sex: T}")
        .AssertReads("2020,X,Y,5|2020,Y,X,6");

    private static TestStudy Series(string first, string second) =>
        new TestStudy("data: {flows: [2019.csv, 2020.csv], values: changes}").With("2019.csv", first).With("2020.csv", second);

    private static byte[] Zip(params (string Name, string Table)[] members) =>
        SavedAs.Zip([.. members.Select(member => (member.Name, Encoding.UTF8.GetBytes(member.Table.Replace('|', '\n'))))]);

    private static TestStudy Study(byte[] content, string setting = "") =>
        TestStudy.OfTotals("", $"values: changes, {setting}").With("t.csv", content);
}
