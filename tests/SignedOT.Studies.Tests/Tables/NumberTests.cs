using System.Globalization;
using System.Text;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Tests.Tables;

public class NumberTests
{
    [Theory]
    [InlineData("1,5", "2", 1.5)]
    [InlineData("1,234", "2,5", 1.234)]
    [InlineData("1,234", "2.5", 1234)]
    [InlineData("1.234", "2,5", 1234)]
    [InlineData("1.234", "2.5", 1.234)]
    [InlineData("1,234", "1,234,567", 1234)]
    [InlineData("1.234", "1.234.567", 1234)]
    [InlineData("0,234", "2", 0.234)]
    [InlineData("1.234,5", "2", 1234.5)]
    [InlineData("1 234,5", "2", 1234.5)]
    [InlineData("1\u202F234", "2", 1234)]
    [InlineData("1'234.5", "2", 1234.5)]
    [InlineData("12,34,567", "2", 1234567)]
    [InlineData("(1,234)", "2.5", -1234)]
    [InlineData("\u221212", "2", -12)]
    [InlineData("12-", "2", -12)]
    [InlineData(" +12 ", "2", 12)]
    [InlineData("１２", "2", 12)]
    [InlineData("1e-3", "2", 0.001)]
    [InlineData("1.234E+03", "2", 1234)]
    [InlineData("1,5E+03", "2", 1500)]
    [InlineData(".5", "2", 0.5)]
    public void A_cell_is_read_in_the_form_of_its_column(string cell, string other, double expected) =>
        Assert.Equal(expected, Column(cell, other).Compile().Data().End.Rows[0]);

    [Theory]
    [InlineData("1,234", "point", 1234)]
    [InlineData("1,234", "comma", 1.234)]
    [InlineData("1.234", "point", 1.234)]
    [InlineData("1.234", "comma", 1234)]
    public void A_lone_separator_is_never_guessed(string cell, string mark, double expected)
    {
        Column(cell, "2").AssertRefused("line 2", cell, "decimal: point");
        Assert.Equal(expected, Column(cell, "2", $", decimal: {mark}").Compile().Data().End.Rows[0]);
    }

    [Fact]
    public void Between_commas_a_point_is_a_decimal_point_unless_another_column_disagrees()
    {
        Assert.Equal([1.234, 2], TestStudy.OfTotals("entity,out,in|A,1.234,2|B,2,1.234").Compile().Data().End.Rows);
        TestStudy.OfTotals("entity,out,in|A,1.234,\"1233,5\"|B,2,\"2,5\"").AssertRefused("'1.234'", "decimal");
        TestStudy.OfTotals("entity,out,in|A,\"1,234\",1233.5|B,2,2.5").AssertRefused("'1,234'", "decimal");
    }

    [Fact]
    public void A_column_in_two_forms_is_refused_with_both() => Column("1,5", "2.5").AssertRefused("line 2", "'1,5'", "'2.5'", "line 3");

    [Fact]
    public void A_cell_that_contradicts_the_setting_is_refused() => Column("1,5", "2", ", decimal: point").AssertRefused("line 2", "'1,5'");

    [Theory]
    [InlineData("twelve")]
    [InlineData("inf")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("#DIV/0!")]
    [InlineData("12%")]
    [InlineData("1,2,3")]
    [InlineData("1 2")]
    [InlineData("--5")]
    [InlineData("(-5)")]
    [InlineData("0x1F")]
    public void Anything_else_is_refused_with_its_line(string cell) =>
        Column(cell, "2", ", missing: zero").AssertRefused("t.csv, line 2", $"'{cell}'", "not a number");

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("n/a")]
    [InlineData("NaN")]
    [InlineData("..")]
    [InlineData(".")]
    [InlineData("-")]
    [InlineData(":")]
    public void A_missing_value_follows_the_policy(string cell)
    {
        Column(cell, "2").AssertRefused("line 2", "data.missing");
        Assert.Equal(0, Column(cell, "2", ", missing: zero").Compile().Data().End.Rows[0]);
    }

    [Fact]
    public void The_quick_reader_rounds_as_the_runtime_does()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 50_000; trial++)
        {
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 22));
            var text = number.ToString($"{"FGE"[trial % 3]}{random.Next(18)}", CultureInfo.InvariantCulture);

            Assert.True(NumberText.TryReadPlain(Encoding.UTF8.GetBytes(text), out var value, out _), text);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }
    }

    private static TestStudy Column(string cell, string other, string settings = "") =>
        TestStudy.OfTotals($"entity;out;in|A;{cell};1|B;{other};1", "values: changes, balance: outside" + settings);
}
