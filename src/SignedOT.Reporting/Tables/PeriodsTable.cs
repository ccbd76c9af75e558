using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>The statistics of the whole system, one row for each period.</summary>
internal sealed class PeriodsTable(ExportContext export, IReadOnlyList<SettingChanges> changes) : StatisticTable(
    export,
    OutputFiles.Periods,
    [
        .. Column.Numbers("gross", "power", "modal_energy", "spectral_entropy", "distance"), .. Column.Integers("core_size"),
        .. BandColumns(export.Plan, "power_share"), .. BandColumns(export.Plan, "energy_share"),
    ])
{
    private readonly Dictionary<(Setting?, int), double?> _distances = changes
        .SelectMany(series => series.Changes.Distances, (series, step) => (Key: (Setting.Of(series.Label), step.Period), step.Distance))
        .ToDictionary(step => step.Key, step => (double?)step.Distance);

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis) =>
        newRow().Number(analysis.Gross()).Number(analysis.Profile.BandPower.Sum()).Number(analysis.BandEnergy.Sum())
            .Number(analysis.HasSpectralEntropy, analysis.SpectralEntropy)
            .Number(_distances.GetValueOrDefault((Setting.Of(label), label.Period))).Integer(analysis.Core.Count)
            .Numbers(Shares.Of(analysis.Profile.BandPower)).Numbers(Shares.Of(analysis.BandEnergy)).End();
}
