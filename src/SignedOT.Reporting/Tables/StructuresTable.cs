using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>Each period's correlation with each template, for F and for |F|, and its test for tiering.</summary>
internal sealed class StructuresTable(ExportContext export, StudyResults results) : StatisticTable(
    export,
    OutputFiles.Structures,
    [
        .. Column.Texts("template", "flows"), .. Column.Numbers("correlation", "p_value"), .. BandColumns(export.Plan, "part"),
        .. Column.Numbers("periphery_flow", "periphery_expected"), .. Column.Integers("core_size"), .. Column.Texts("note"),
    ])
{
    private readonly int _bands = export.Plan.BandCount();

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis)
    {
        foreach (var (template, fit) in Export.Plan.TemplateNames().Zip(analysis.Fits()))
        {
            Add(newRow().Text(template).Text("signed"), fit?.Signed);
            Add(newRow().Text(template).Text("absolute"), fit?.Absolute);
        }

        if (results.Panel is null)
        {
            return;
        }

        var row = newRow().Text(Export.Plan.TieringName()).Text("absolute").Blank();
        (label.Observed && results.Tiering[label.Period] is { } test
            ? row.Number(test.PValue).Blanks(_bands).Number(test.Flow).Number(test.Expected).Integer(test.Core.Count).Blank()
            : row.Blanks(_bands + 4).Text(label.Observed ? "not tested" : "the totals do not tell")).End();
    }

    private void Add(Rows row, Correlation? correlation) =>
        (correlation is null ? row.Blanks(2 + _bands) : row.Number(correlation.Value).Number(correlation.PValue).Numbers(correlation.Bands))
        .Blanks(4).End();
}
