using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>Each entity's statistics in every solve, rebuilt from the potentials, with the observed flows' beside them.</summary>
internal sealed class EntitiesTable(ExportContext export, Series? observed) : TaskTable(
    export,
    OutputFiles.Entities,
    [
        .. EntityCells.Columns(export.Plan), .. Column.Numbers(FlowStatistics), .. Column.Numbers("potential_out", "potential_in"),
        .. Column.Numbers(observed is null ? [] : [.. FlowStatistics.Select(name => "observed_" + name)]),
    ])
{
    private static readonly string[] FlowStatistics =
        ["gross_out", "gross_in", "net_out", "net_in", "concentration_out", "concentration_in", "energy_share", "debt_rank"];

    private readonly EntityCells _entities = new(export.Plan);

    public override async ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation)
    {
        var truth = observed?.Periods[outcome.Label.Period]?.Entities.ToDictionary(entity => entity.Entity);
        foreach (var epsilon in Export.Selection.Epsilons.Where(outcome.HasCoupling))
        {
            cancellation.ThrowIfCancellationRequested();
            await Table.AddAsync(rows => AddRows(rows, outcome, epsilon, truth, cancellation));
            if (Export.Matrices.AreLarge)
            {
                await Table.DrainAsync();
            }
        }
    }

    private void AddRows(
        Rows rows, TaskOutcome outcome, int epsilon, Dictionary<int, EntityStatistics>? truth, CancellationToken cancellation)
    {
        foreach (var entity in Export.Matrices.Entities(outcome, epsilon, cancellation))
        {
            AddFlowStatistics(_entities.Add(Export.Keys.Start(rows, outcome.Label, epsilon), entity.Entity), entity);
            rows.Number(entity.HasPotentialOut, entity.PotentialOut).Number(entity.HasPotentialIn, entity.PotentialIn);
            if (truth?.GetValueOrDefault(entity.Entity) is { } actual)
            {
                AddFlowStatistics(rows, actual);
            }
            else if (observed is not null)
            {
                rows.Blanks(FlowStatistics.Length);
            }

            rows.End();
        }
    }

    private void AddFlowStatistics(Rows rows, EntityStatistics entity)
    {
        var sends = entity.Entity < Export.Plan.RowLabels.Count;
        var receives = !sends || !Export.Plan.TwoSided;
        rows.Number(sends, entity.GrossOut).Number(receives, entity.GrossIn).Number(sends, entity.NetOut).Number(receives, entity.NetIn);
        rows.Number(entity.HasConcentrationOut, entity.ConcentrationOut).Number(entity.HasConcentrationIn, entity.ConcentrationIn);
        rows.Number(entity.HasEnergyShare, entity.EnergyShare).Number(entity.HasDebtRank, entity.DebtRank);
    }
}
