using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The members of each period's best core.</summary>
internal sealed class CoresTable(ExportContext export)
    : StatisticTable(export, OutputFiles.Cores, [.. Column.Integers("rank"), .. EntityCells.Columns(export.Plan)])
{
    private readonly EntityCells _entities = new(export.Plan);

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis)
    {
        foreach (var (rank, entity) in analysis.Core.Index())
        {
            _entities.Add(newRow().Integer(rank + 1), entity).End();
        }
    }
}
