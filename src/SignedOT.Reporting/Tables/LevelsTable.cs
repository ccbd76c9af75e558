using SignedOT.Numerics;
using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Stress;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Tables;

/// <summary>The exposures at every date. They depend on the reference alone, so one fit serves all its generators and epsilons.</summary>
internal static class LevelsTable
{
    public static async Task WriteAsync(ExportContext export, IProgress<string> notes, CancellationToken cancellation)
    {
        var (plan, selection) = (export.Plan, export.Selection);
        await using var file = MatrixFile.Create(export, OutputFiles.Levels, bounded: plan.Stress?.Draws > 0);
        var unmet = new List<(int Reference, int Date)>();
        foreach (var (date, reference) in from date in selection.Dates from reference in selection.References select (date, reference))
        {
            using var scratch = new Scratch();
            if (export.Matrices.Levels(reference, date, scratch, cancellation) is not { } levels)
            {
                unmet.Add((reference, date));
                continue;
            }

            var bounds = DrawnBounds.Of(export.Matrices, date, reference, scratch, cancellation);
            var settings =
                from generator in selection.Generators
                from epsilon in selection.Epsilons
                select new Setting(generator, reference, epsilon);
            foreach (var setting in settings)
            {
                await file.AddAsync(rows => export.Keys.StartDate(rows, date, setting), levels, bounds, cancellation);
            }
        }

        await file.CompleteAsync();
        foreach (var dates in unmet.GroupBy(each => plan.References[each.Reference], each => plan.DateLabel(each.Date)))
        {
            notes.Report($"Warning: the levels of the reference '{dates.Key.Name}' are left out at {Wording.List(dates)}: "
                + (dates.Key.AwaitsLearning()
                    ? "it has not been learned."
                    : "no exposures on its open cells have those totals. Check whether one entity lends more than all the others borrow, "
                        + "a known cell exceeds its total, or a benchmark leaves an entity no counterparty."));
        }
    }
}
