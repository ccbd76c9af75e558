using SignedOT.Tests;

namespace SignedOT.Studies.Tests.Tables;

/// <summary>The files in publishers' layouts that are kept beside the repository, each with its clean twin.</summary>
public class SharedCaseTests
{
    [Theory]
    [InlineData("data-row-taken-as-header", "")]
    [InlineData("file-per-period", "")]
    [InlineData("init-bilateral-portal", "where: {POS: C}")]
    [InlineData("io-output-row", "")]
    [InlineData("long-table-as-matrix", "")]
    [InlineData("matrix-estimate-and-margin", "")]
    [InlineData("matrix-rows-are-destinations", "")]
    [InlineData("matrix-two-level-labels", "")]
    [InlineData("missing-code-minus-one", "missing_codes: -1")]
    [InlineData("packed-key-tsv", "")]
    [InlineData("parquet-time-zone", "")]
    [InlineData("several-tables-one-sheet", "range: 'A9:D12'")]
    [InlineData("sheet-per-period", "")]
    [InlineData("wide-totals-blank-corner", "")]
    [InlineData("workbook-1904", "")]
    [InlineData("workbook-column-without-width", "")]
    [InlineData("workbook-strict", "")]
    public void A_publishers_file_reads_as_its_clean_twin(string name, string setting)
    {
        var folder = Prerequisite.SharedData($"../cases/{name}");
        var yaml = File.ReadAllText(Path.Combine(folder, "study.yaml"))
            .Replace("data: {", setting == "" ? "data: {" : $"data: {{{setting}, ", StringComparison.Ordinal);
        var study = Directory.GetFiles(folder)
            .Aggregate(new TestStudy(yaml), (own, file) => own.With(Path.GetFileName(file), File.ReadAllBytes(file)));

        study.Compile().AssertSameData(StudyCompiler.Compile(StudyBundle.Load(Path.Combine(folder, "clean.yaml"), analysis: true)));
    }
}
