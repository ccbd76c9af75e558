using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>One row for every cell of every coupling. One matrix is in memory at a time.</summary>
internal sealed class CouplingsTable(ExportContext export)
    : TaskTable(export, OutputFiles.Couplings, [.. Column.Texts("from", "to"), .. Column.Numbers("value")])
{
    private const int CellsPerPiece = 1 << 13;

    private readonly Cell[] _from = Cell.Of(export.Plan.RowLabels);
    private readonly Cell[] _to = Cell.Of(export.Plan.ColumnLabels);

    public override async ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation)
    {
        var step = Math.Max(1, CellsPerPiece / _to.Length);
        foreach (var epsilon in Export.Selection.Epsilons.Where(outcome.HasCoupling))
        {
            using var scratch = new Scratch();
            var flows = Export.Matrices.Coupling(outcome, epsilon, Export.Selection.Band, scratch);
            for (var row = 0; row < _from.Length; row += step)
            {
                cancellation.ThrowIfCancellationRequested();
                var (top, bottom) = (row, Math.Min(_from.Length, row + step));
                await Table.AddAsync(rows => AddCells(rows, outcome.Label, epsilon, flows, top, bottom));
            }

            await Table.DrainAsync();
        }
    }

    private void AddCells(Rows rows, TaskLabel label, int epsilon, Matrix flows, int top, int bottom)
    {
        for (var row = top; row < bottom; row++)
        {
            var values = flows.Row(row);
            for (var column = 0; column < values.Length; column++)
            {
                Export.Keys.Start(rows, label, epsilon).Add(_from[row]).Add(_to[column]).Number(values[column]).End();
            }
        }
    }
}
