using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The entities behind each shock, and the pairs and blocks whose co-movement changed.</summary>
internal sealed class FindingTables(ExportContext export, PanelFindings? panel)
{
    private readonly EntityCells _entities = new(export.Plan);

    private Plan Plan => export.Plan;

    public async Task WriteAsync()
    {
        await export.WriteTableAsync(
            OutputFiles.Shocks,
            [
                .. Column.Texts("period"), .. Column.Numbers("turbulence", "usual_turbulence", "p_value"), .. Column.Integers("rank"),
                .. EntityCells.Columns(Plan), .. Column.Numbers("share", "change_out", "change_in"),
            ],
            AddShocks);
        await export.WriteTableAsync(
            OutputFiles.Comovement,
            [
                .. Column.Texts("period"), .. Column.Numbers("p_value"), .. Column.Texts("first_period", "last_period", "part"),
                .. Column.Integers("rank"), .. Column.Numbers("before", "after"), .. Column.Texts("entity", "total"),
            ],
            AddComovement);
    }

    private void AddShocks(Rows rows)
    {
        foreach (var (period, shock) in panel.Shocks().Where(shock => export.Selection.KeepsPeriod(shock.Period)))
        {
            foreach (var (rank, mover) in shock.Entities.Index())
            {
                rows.Text(Plan.Periods[period].Label).Numbers([shock.Value, shock.Usual, shock.PValue]).Integer(rank + 1);
                _entities.Add(rows, mover.Entity).Number(mover.Share)
                    .Number(mover.HasChangeOut, mover.ChangeOut).Number(mover.HasChangeIn, mover.ChangeIn).End();
            }
        }
    }

    private void AddComovement(Rows rows)
    {
        foreach (var shift in panel?.Comovement.Where(shift => export.Selection.KeepsPeriod(shift.Period)) ?? [])
        {
            Add("block", shift.Block is null ? [] : [shift.Block]);
            Add("pair", shift.Pairs);

            void Add(string part, IEnumerable<MovingGroup> groups)
            {
                var members = groups.SelectMany((group, rank) => group.Series.Select(series => (rank, group, series)));
                foreach (var (rank, group, series) in members)
                {
                    rows.Text(Plan.Periods[shift.Period].Label).Number(shift.PValue)
                        .Text(Plan.Periods[shift.FirstPeriod].Label).Text(Plan.Periods[shift.LastPeriod].Label)
                        .Text(part).Integer(rank + 1).Number(group.Before).Number(group.After)
                        .Text(Plan.EntityLabel(Plan.EntityOf(series))).Text(Plan.IsOutgoing(series) ? "out" : "in").End();
                }
            }
        }
    }
}
