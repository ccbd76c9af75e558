using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>One row for each band of each solve that has a coupling.</summary>
internal sealed class BandsTable(ExportContext export)
    : TaskTable(export, OutputFiles.Bands, [.. Column.Texts("band"), .. Column.Numbers("power", "modal_energy")])
{
    private readonly Cell[] _bands = Cell.Of(export.Plan.BandNames());

    public override ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation) => Table.AddAsync(rows =>
    {
        foreach (var epsilon in Export.Selection.Epsilons)
        {
            if (outcome.HasCoupling(epsilon))
            {
                AddBands(rows, outcome, epsilon);
            }
        }
    });

    private void AddBands(Rows rows, TaskOutcome outcome, int epsilon)
    {
        var (result, typed) = (outcome.Result!.Solve, Export.Plan.Settings.Epsilons[epsilon]);
        for (var band = 0; band < _bands.Length; band++)
        {
            Export.Keys.Start(rows, outcome.Label, epsilon).Add(_bands[band]);
            rows.Number(result.BandPowerAt(band, typed)).Number(result.BandEnergyAt(band, typed)).End();
        }
    }
}
