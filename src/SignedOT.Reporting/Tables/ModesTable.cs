using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>Each period's leading modes.</summary>
internal sealed class ModesTable(ExportContext export) : StatisticTable(
    export,
    OutputFiles.Modes,
    [
        .. Column.Integers("rank"), .. Column.Texts("band"), .. Column.Integers("row_frequency", "column_frequency", "multiplicity"),
        .. Column.Numbers("scale", "power", "share", "modal_energy", "spectral_entropy"),
    ])
{
    private readonly Cell[] _bands = Cell.Of(export.Plan.BandNames());

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis)
    {
        foreach (var (rank, leading) in analysis.Modes.Index())
        {
            var mode = leading.Mode;
            newRow().Integer(rank + 1).Add(_bands[mode.Band]).Integer(mode.RowFrequency).Integer(mode.ColumnFrequency)
                .Integer(mode.Multiplicity).Number(mode.Scale).Number(leading.Power).Number(leading.Share).Number(leading.Energy)
                .Number(analysis.HasSpectralEntropy, analysis.SpectralEntropy).End();
        }
    }
}
