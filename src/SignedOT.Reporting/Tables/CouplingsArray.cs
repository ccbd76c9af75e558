using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>The couplings as one NumPy array, with a table that says which solve each of its matrices is.</summary>
internal sealed class CouplingsArray(ExportContext export) : TaskTable(export, OutputFiles.CouplingIndex, [.. Column.Integers("index")])
{
    private readonly NpyWriter _array =
        new(export.Folder.Create(OutputFiles.CouplingArray), export.Plan.RowLabels.Count, export.Plan.ColumnLabels.Count);

    public override async ValueTask AddAsync(TaskOutcome outcome, CancellationToken cancellation)
    {
        foreach (var epsilon in Export.Selection.Epsilons.Where(outcome.HasCoupling))
        {
            cancellation.ThrowIfCancellationRequested();
            var index = _array.Count;
            using var scratch = new Scratch();
            _array.Add(Export.Matrices.Coupling(outcome, epsilon, Export.Selection.Band, scratch));
            await Table.AddAsync(rows => Export.Keys.Start(rows, outcome.Label, epsilon).Integer(index).End());
        }
    }

    public override Task CompleteAsync()
    {
        _array.Complete();
        return base.CompleteAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        _array.Dispose();
    }
}
