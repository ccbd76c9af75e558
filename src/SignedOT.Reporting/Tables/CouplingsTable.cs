using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>Every cell of every coupling. One is in memory at a time.</summary>
internal static class CouplingsTable
{
    public static async Task WriteAsync(ExportContext export, IStudyArchive study, IntervalScores scores, CancellationToken cancellation)
    {
        await using var file = MatrixFile.Create(export, OutputFiles.Couplings, export.Options.BoundsCouplings(export.Plan));
        await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation)
            .Where(outcome => outcome.IsSolve() && export.Selection.Keeps(outcome.Label)))
        {
            foreach (var epsilon in export.Selection.Epsilons.Where(outcome.HasCoupling))
            {
                using var scratch = new Scratch();
                var flows = export.Matrices.Coupling(outcome, epsilon, export.Selection.Band, scratch);
                var bounds = export.Options.BoundsCouplings(export.Plan)
                    ? export.Matrices.Bounds(outcome.Label, epsilon, flows, scores, scratch, cancellation)
                    : null;
                await file.AddAsync(rows => export.Keys.Start(rows, outcome.Label, epsilon), flows, bounds, cancellation);
            }
        }

        await file.CompleteAsync();
    }
}
