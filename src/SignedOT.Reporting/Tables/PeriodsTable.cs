using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>The statistics of the whole system, one row for each period.</summary>
internal sealed class PeriodsTable(ExportContext export, StudyResults results) : StatisticTable(
    export,
    OutputFiles.Periods,
    [
        .. Column.Numbers("gross", "power", "modal_energy", "spectral_entropy", "distance"), .. Column.Integers("core_size"),
        .. BandColumns(export.Plan, "power_share"), .. BandColumns(export.Plan, "energy_share"),
        .. Column.Numbers("turbulence"), .. Column.Flags("shock"), .. Column.Numbers("shock_p_value"), .. Column.Texts("shock_entities"),
    ])
{
    private const int EntitiesNamed = 5;

    private readonly Dictionary<(Setting?, int), double?> _distances = results.Changes
        .SelectMany(series => series.Changes.Distances, (series, step) => (Key: (Setting.Of(series.Label), step.Period), step.Distance))
        .ToDictionary(step => step.Key, step => (double?)step.Distance);

    protected override void AddRows(Func<Rows> newRow, TaskLabel label, PeriodAnalysis analysis)
    {
        var row = newRow().Number(analysis.Gross()).Number(analysis.Profile.BandPower.Sum()).Number(analysis.BandEnergy.Sum())
            .Number(analysis.HasSpectralEntropy, analysis.SpectralEntropy)
            .Number(_distances.GetValueOrDefault((Setting.Of(label), label.Period))).Integer(analysis.Core.Count)
            .Numbers(Shares.Of(analysis.Profile.BandPower)).Numbers(Shares.Of(analysis.BandEnergy));
        if (results.Panel?.Periods[label.Period] is not { } turbulence)
        {
            row.Blanks(4).End();
            return;
        }

        var movers = turbulence.Entities.Take(EntitiesNamed).Select(mover => Export.Plan.EntityLabel(mover.Entity));
        row.Number(turbulence.HasValue, turbulence.Value).Flag(turbulence.Shock).Number(turbulence.HasPValue, turbulence.PValue)
            .Text(turbulence.Shock ? string.Join("; ", movers) : null).End();
    }
}
