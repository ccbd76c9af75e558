using System.Text.RegularExpressions;
using ClosedXML.Excel;
using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

public class FormatTests
{
    private const string Clean = "period,entity,out,in\n2008-03-31,Banco Ñ,1234.5,-10\n2008-03-31,Crédit,2000,3244.5\n"
        + "2008-06-30,Banco Ñ,1300.25,10\n2008-06-30,Crédit,20,1310.25\n";

    private static readonly object?[][] Typed =
    [
        ["Date", "Bank", "Assets", "Liabilities"],
        [new DateTime(2008, 3, 31), "Banco Ñ", 1234.5, -10.0],
        [new DateTime(2008, 3, 31), "Crédit", 2000.0, 3244.5],
        [new DateTime(2008, 6, 30), "Banco Ñ", 1300.25, 10.0],
        [new DateTime(2008, 6, 30), "Crédit", 20.0, 1310.25],
    ];

    [Theory]
    [InlineData(",", ";")]
    [InlineData(",", "\t")]
    [InlineData(",", "|")]
    [InlineData(",", ", ")]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", ",\n")]
    [InlineData("\n", "\n\n  \n,,,\n")]
    [InlineData("period,", "sep=,\nperiod,")]
    [InlineData("Crédit", "\"Crédit\"")]
    [InlineData("Crédit", " \"Crédit\" ")]
    [InlineData("Crédit", "Cre\u0301dit")]
    [InlineData("Banco Ñ", "Banco\u00A0Ñ")]
    public void Separators_line_ends_and_quotes_change_nothing(string clean, string saved) =>
        AssertReadsAsClean(SavedAs.Text(Clean.Replace(clean, saved, StringComparison.Ordinal), "utf-8"));

    [Fact]
    public void A_sep_line_sets_any_separator_and_counts_as_a_line() =>
        TestStudy.OfTotals("sep=~|entity~out~in|A~1~1|B~x~1").AssertRefused("t.csv, line 4", "'x'");

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Unicode_is_recognised(string encoding, bool marked) => AssertReadsAsClean(SavedAs.Text(Clean, encoding, marked));

    [Fact]
    public void Windows_1252_is_read_with_a_warning_that_shows_a_word() =>
        AssertReadsAsClean(SavedAs.Text(Clean, "windows-1252")).AssertNotice(NoticeKind.Warning, "Windows-1252", "'Banco Ñ'");

    [Theory]
    [InlineData("gbk", "中国银行")]
    [InlineData("cp1251", "Сбербанк")]
    [InlineData("shift_jis", "みずほ銀行")]
    public void Another_code_page_needs_its_setting(string encoding, string bank)
    {
        var content = SavedAs.Text($"entity,out,in\nA,1,2\n{bank},2,1\n", encoding);

        Study(content).AssertRefused("line 3", "encoding: gbk");
        Assert.Equal(["A", bank], Study(content, $", encoding: {encoding}").Compile().Plan.RowLabels);
    }

    [Fact]
    public void A_stray_byte_among_UTF_8_is_refused() =>
        Study([.. "entity,out,in\nCrédit,1,2\nS"u8, 0xE9, .. ",2,1\n"u8]).AssertRefused("line 3", "0xE9");

    [Fact]
    public void Gzip_is_unpacked_and_refused_when_cut_short()
    {
        var packed = SavedAs.Gzip(SavedAs.Text(Clean, "utf-8"));

        AssertReadsAsClean(packed);
        AssertReadsAsClean([.. SavedAs.Gzip(SavedAs.Text(Clean[..30], "utf-8")), .. SavedAs.Gzip(SavedAs.Text(Clean[30..], "utf-8"))]);
        Study(packed[..^12]).AssertRefused("gzip");
    }

    [Fact]
    public void The_only_sheet_that_fits_is_taken() =>
        AssertReadsAsClean(SavedAs.Xlsx(("About", [["Invented figures"]]), ("Data", Typed))).AssertNotice(NoticeKind.Note, "'Data'");

    [Fact]
    public void Two_sheets_that_fit_need_a_choice()
    {
        var book = SavedAs.Xlsx(("Old", Typed[..3]), ("New", Typed));

        Study(book).AssertRefused("'Old' and 'New'", "sheet");
        Study(book, ", sheet: Next").AssertRefused("no sheet 'Next'", "'Old' and 'New'");
        AssertReadsAsClean(book, ", sheet: new");
    }

    [Fact]
    public void One_workbook_can_hold_several_tables()
    {
        var book = SavedAs.Xlsx(("Totals", Typed), ("Cost", [[null, "Banco Ñ", "Crédit"], ["Banco Ñ", null, 1.234], ["Crédit", 2, null]]));
        var study = Study(book, ", sheet: Totals, cost: {file: t.csv, sheet: Cost}").Compile();

        Assert.Equal([0, 1.234, 2, 0], study.Values(study.Plan.Periods[0].Inputs.Cost));
    }

    [Fact]
    public void A_merged_label_holds_for_each_of_its_rows_and_a_merged_amount_does_not()
    {
        static byte[] Book(params string[] merged) => SavedAs.Xlsx(book =>
        {
            var sheet = book.AddWorksheet();
            sheet.Cell(1, 1).InsertData(Typed);
            Array.ForEach(merged, range => sheet.Range(range).Merge());
        });

        Study(Book("A2:A3", "A4:A5")).Compile().AssertSameData(Study(Book()).Compile());
        Study(Book("C2:C3")).AssertRefused("line 3", "'Assets'");
    }

    [Theory]
    [InlineData("Year", "")]
    [InlineData("Year", "where: {Year: [2019, 2020]}")]
    [InlineData("Year", "range: 'B:E'")]
    [InlineData("Stand", "columns: {period: Stand}")]
    public void A_merged_year_holds_for_each_of_its_rows_though_it_is_a_number(string period, string setting)
    {
        TestStudy Book(params string[] merged) => TestStudy.OfFlows("", $"values: changes, {setting}")
            .With("f.csv", SavedAs.Xlsx(book =>
            {
                var sheet = book.AddWorksheet();
                sheet.Cell(1, 2).InsertData(new object[][]
                {
                    [period, "from", "to", "value"],
                    [2019, "A", "B", 2001], [2019, "B", "A", 7], ["2020", "A", "B", 3], [2020, "B", "A", 4],
                });
                Array.ForEach(merged, range => sheet.Range(range).Merge());
            }));

        Book("B2:B3", "B4:B5").AssertReads("2019,A,B,2001|2019,B,A,7|2020,A,B,3|2020,B,A,4");
        Book("B2:B3", "B4:B5", "E2:E3", "E4:E5").AssertRefused("line 3", "line 5", "blank or NA");
    }

    [Fact]
    public void A_spreadsheets_codes_keep_their_zeros_and_its_errors_are_no_numbers()
    {
        byte[] Book(XLCellValue value) => SavedAs.Xlsx(book =>
        {
            var sheet = book.AddWorksheet();
            sheet.Cell(1, 1).InsertData(new object[][] { ["entity", "out", "in"], [7, 1, 2], [12, 2, 1] });
            sheet.Column(1).Style.NumberFormat.Format = "000";
            sheet.Cell(3, 3).Value = value;
        });

        Assert.Equal(["007", "012"], Study(Book(1)).Compile().Plan.RowLabels);
        Study(Book(XLError.DivisionByZero)).AssertRefused("line 3", "'in'");
    }

    [Theory]
    [InlineData("http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/", "http://purl.oclc.org/ooxml/$1/")]
    [InlineData("<x:sheetData>", "<x:cols><x:col min=\"1\" max=\"2\" /></x:cols>$0")]
    public void Strict_Open_XML_and_a_column_without_a_width_are_read(string plain, string other)
    {
        var changed = 0;
        var book = SavedAs.Rewritten(SavedAs.Xlsx(("Data", Typed)), part =>
        {
            changed += Regex.Count(part, plain);
            return Regex.Replace(part, plain, other);
        });

        Assert.NotEqual(0, changed);
        AssertReadsAsClean(book);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void A_workbook_may_count_its_days_from_1904(string spelling)
    {
        var early = Typed.Select(row => Array.ConvertAll(row, cell => cell is DateTime day ? day.AddDays(-1462) : cell));

        AssertReadsAsClean(SavedAs.Rewritten(
            SavedAs.Xlsx(("Data", early)), part =>
                part.Replace("<x:workbookPr ", $"<x:workbookPr date1904=\"{spelling}\" ", StringComparison.Ordinal)));
    }

    // DuckDB wrote these from the clean table: with parquet_version v2, or with the dates as midnights at +02:00 and at -05:00.
    [Theory]
    [InlineData("delta-dates.parquet", "")]
    [InlineData("delta-times.parquet", "")]
    [InlineData("utc.parquet", "")]
    [InlineData("utc.parquet", ", time_zone: '+02:00'")]
    [InlineData("utc-noted.parquet", "")]
    public void Parquet_is_read_in_the_delta_encodings_and_with_times_in_UTC(string file, string settings) =>
        AssertReadsAsClean(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", file)), settings);

    [Fact]
    public void The_older_xls_is_read_with_its_dates() =>
        AssertReadsAsClean(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "totals.xls")));

    [Fact]
    public async Task Parquet_is_read_with_its_dates_and_nulls()
    {
        AssertReadsAsClean(await SavedAs.ParquetAsync(Typed));
        Study(await SavedAs.ParquetAsync([["id", "out", "in"], [1, 1.0, 2.0], [2, 2.0, null]])).AssertRefused("line 3", "data.missing");
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("period,entity,out,in|", "no rows")]
    [InlineData("<stata_dta><header>", "Stata")]
    [InlineData("PAR1 and no more", "Parquet")]
    [InlineData("entity,out,in|\"A,1,1|B,1,1|\"C\",1,1", "line 2: A quote")]
    [InlineData("entity,out,in|A,1,5,2|B,2,1", "line 2: 'A,1,5,2' has 4 cells")]
    [InlineData("entity,out,in,comment|A,1,5,2,|B,2,1,", "line 2: 'A,1,5,2,' has 5 cells")]
    public void What_is_no_table_is_refused_with_its_cause(string content, string cause) =>
        TestStudy.OfTotals(content).AssertRefused(cause);

    [Fact]
    public void A_quoted_label_may_hold_separators_quotes_and_line_ends()
    {
        Assert.Equal(
            ["A, \"the\"\nbank", "B"], TestStudy.OfTotals("entity,out,in|\"A, \"\"the\"\"|bank\",1,2|B,2,1").Compile().Plan.RowLabels);
        TestStudy.OfTotals("entity,out,in|\"A|bank\",1,2|B,2,x").AssertRefused("line 4");
    }

    private static TestStudy Study(byte[] content, string settings = "") =>
        TestStudy.OfTotals("", "values: changes" + settings).With("t.csv", content);

    private static CompiledStudy AssertReadsAsClean(byte[] content, string settings = "")
    {
        var study = Study(content, settings).Compile();
        study.AssertSameData(TestStudy.OfTotals(Clean).Compile());
        Assert.Equal(["2008-03-31", "2008-06-30"], study.PeriodLabels());
        Assert.Equal([1234.5, 2000], study.Data().End.Rows);
        return study;
    }
}
