using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>Each period's correlation with each template, for F and for |F|.</summary>
internal sealed class StructuresTable(ExportContext export) : StatisticTable(
    export,
    OutputFiles.Structures,
    [.. Column.Texts("template", "flows"), .. Column.Numbers("correlation", "p_value"), .. BandColumns(export.Plan, "part")])
{
    private readonly int _bands = export.Plan.BandCount();

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis)
    {
        foreach (var (template, fit) in Export.Plan.TemplateNames().Zip(analysis.Fits()))
        {
            Add(newRow().Text(template).Text("signed"), fit?.Signed);
            Add(newRow().Text(template).Text("absolute"), fit?.Absolute);
        }
    }

    private void Add(Rows row, Correlation? correlation) =>
        (correlation is null ? row.Blanks(2 + _bands) : row.Number(correlation.Value).Number(correlation.PValue).Numbers(correlation.Bands))
        .End();
}
