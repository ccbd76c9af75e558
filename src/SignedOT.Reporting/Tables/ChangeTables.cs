using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The change points, what accounts for each, and the check over reorderings.</summary>
internal sealed class ChangeTables(ExportContext export, IReadOnlyList<SettingChanges> changes)
{
    private readonly Cell[] _bands = Cell.Of(export.Plan.BandNames());
    private readonly EntityCells _entities = new(export.Plan);

    private IEnumerable<SettingChanges> Kept => changes.Where(series => export.Selection.Keeps(series.Label));

    private IEnumerable<(SettingChanges Series, ChangePoint Change)> Points =>
        from series in Kept
        from change in series.Changes.Changes
        where export.Selection.KeepsPeriod(change.Period)
        select (series, change);

    public async Task WriteAsync()
    {
        await export.WriteTableAsync(
            OutputFiles.Changes,
            [
                .. Keys.Columns, .. Column.Texts("source"), .. Column.Numbers("p_value", "distance"),
                .. Column.Texts("first_period", "last_period", "leading_band", "leading_entity"),
                .. Column.Integers("reorderings", "reorderings_found"),
            ],
            AddChanges);
        await export.WriteTableAsync(
            OutputFiles.ChangeParts,
            [
                .. Keys.Columns, .. Column.Texts("source", "part"), .. Column.Integers("rank"),
                .. Column.Numbers("before", "after", "moved"),
                .. Column.Texts("band"), .. Column.Integers("row_frequency", "column_frequency"), .. EntityCells.Columns(export.Plan),
            ],
            AddParts);
        await export.WriteTableAsync(
            OutputFiles.Reorderings,
            [.. Keys.Columns.Skip(1), .. Column.Texts("source", "band"), .. Column.Numbers("share", "lowest", "mean", "highest")],
            AddReorderings);
    }

    private void AddChanges(Rows rows)
    {
        var plan = export.Plan;
        foreach (var (series, change) in Points)
        {
            export.Keys.StartStatistic(rows, series.Label, change.Period).Number(change.PValue).Number(change.Distance)
                .Text(plan.Periods[change.FirstPeriod].Label).Text(plan.Periods[change.LastPeriod].Label).Add(_bands[change.Bands[0].Band])
                .Text(change.Entities is [var leading, ..] ? plan.EntityLabel(leading.Entity) : null)
                .Integer(series.Changes.Reordering?.Reorderings ?? 0).Integer(change.ReorderingsFound).End();
        }
    }

    private void AddParts(Rows rows)
    {
        foreach (var (series, change) in Points)
        {
            foreach (var (rank, shift) in change.Bands.Index())
            {
                _entities.Blank(Start("band", rank, shift.Before, shift.After).Add(_bands[shift.Band]).Blanks(2)).End();
            }

            foreach (var (rank, shift) in change.Modes.Index())
            {
                Start("mode", rank, shift.Before, shift.After).Add(_bands[shift.Mode.Band]);
                _entities.Blank(rows.Integer(shift.Mode.RowFrequency).Integer(shift.Mode.ColumnFrequency)).End();
            }

            foreach (var (rank, shift) in change.Entities.Index())
            {
                _entities.Add(Start("entity", rank, shift.Before, shift.After, shift.Moved).Blanks(3), shift.Entity).End();
            }

            Rows Start(string part, int rank, double before, double after, double? moved = null) =>
                export.Keys.StartStatistic(rows, series.Label, change.Period).Text(part).Integer(rank + 1)
                    .Number(before).Number(after).Number(moved ?? Math.Abs(after - before));
        }
    }

    private void AddReorderings(Rows rows)
    {
        foreach (var series in Kept)
        {
            foreach (var (band, share) in _bands.Zip(series.Changes.Reordering?.Bands ?? []))
            {
                export.Keys.Source(rows, series.Label).Add(band).Numbers([share.Share, share.Lowest, share.Mean, share.Highest]).End();
            }
        }
    }
}
