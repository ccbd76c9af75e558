using SignedOT.Protocol;
using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Html;
using SignedOT.Reporting.Stress;
using SignedOT.Reporting.Summaries;
using SignedOT.Reporting.Tables;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting;

/// <summary>Turns a stored study into its output folder.</summary>
internal static class Exporter
{
    /// <summary>Refuses filters that match nothing and a folder that cannot be used, so that a run can fail before it solves.</summary>
    public static void Check(Plan plan, ExportOptions options)
    {
        _ = new StressSelection(plan, options, new Selection(plan, options));
        OutputFolder.Open(options.Folder, OutputFiles.Of(plan, options)).Dispose();
    }

    /// <summary>Unless this returns, the folder is left as it was.</summary>
    public static async Task<StudySummary> ExportAsync(
        IStudyArchive study, ExportOptions options, IProgress<string> notes, CancellationToken cancellation)
    {
        study = await LearnedStudy.OfAsync(study, cancellation);
        var selection = new Selection(study.Plan, options);
        var wanted = new StressSelection(study.Plan, options, selection);
        var files = OutputFiles.Of(study.Plan, options);
        using var folder = OutputFolder.Open(options.Folder, files);
        if (ExportSize.Note(study.Plan, options, selection) is { } note)
        {
            notes.Report(note);
        }

        var export = new ExportContext(new StudyMatrices(study, options.Threads), options, selection, folder);
        var results = new StudyResults(study);
        await WriteSolvesAsync(export, results, cancellation);
        if (study.Plan.Analysis is not null)
        {
            await WriteStatisticsAsync(export, results, cancellation);
        }

        if (study.Plan.Stress is not null)
        {
            await using var tables = new StressTables(export, wanted, results.Chosen);
            await results.ReadStressAsync(tables, cancellation);
            await tables.CompleteAsync();
        }

        await WriteRebuiltAsync(export, study, results, notes, cancellation);
        if (options.Report)
        {
            await using var page = folder.Create(OutputFiles.Report);
            await ReportPage.WriteAsync(study, results, export.Matrices, page, cancellation);
        }

        await using (var manifest = folder.Create(Manifest.FileName))
        {
            Manifest.Write(manifest, study, options, results.Tally.Counts, files);
        }

        cancellation.ThrowIfCancellationRequested();
        folder.Commit();
        return ClosingSummary.Of(results) with { Files = files };
    }

    /// <summary>The closing summary alone, with nothing written.</summary>
    public static async Task<StudySummary> SummariseAsync(IStudyArchive study, CancellationToken cancellation) =>
        ClosingSummary.Of(await StudyResults.ReadAsync(study, cancellation));

    /// <summary>Writes report.html alone. The stream is written asynchronously, and left open.</summary>
    public static async Task WriteReportAsync(IStudyArchive study, Stream destination, CancellationToken cancellation)
    {
        study = await LearnedStudy.OfAsync(study, cancellation);
        var results = await StudyResults.ReadAsync(study, cancellation);
        await ReportPage.WriteAsync(study, results, new StudyMatrices(study), destination, cancellation);
    }

    private static async Task WriteSolvesAsync(ExportContext export, StudyResults results, CancellationToken cancellation)
    {
        await using var tables = new TableSet(export.Selection);
        tables.Add(new SolvesTable(export));
        tables.Add(new BandsTable(export));
        await results.ReadSolvesAsync(tables, cancellation);
        await tables.CompleteAsync();
    }

    private static async Task WriteStatisticsAsync(ExportContext export, StudyResults results, CancellationToken cancellation)
    {
        if (export.Plan.HasObservedFlows())
        {
            await ScoresTable.WriteAsync(export, results);
        }

        await results.ReadChangesAsync(cancellation);
        await new ChangeTables(export, results.Changes).WriteAsync();
        await results.ReadFindingsAsync(cancellation);
        await new FindingTables(export, results.Panel).WriteAsync();

        await using var tables = new TableSet(export.Selection);
        tables.Add(new PeriodsTable(export, results));
        tables.Add(new ModesTable(export));
        tables.Add(new StructuresTable(export, results));
        tables.Add(new CoresTable(export));
        await results.ReadPeriodsAsync(tables, cancellation);
        await tables.CompleteAsync();
    }

    private static async Task WriteRebuiltAsync(
        ExportContext export, IStudyArchive study, StudyResults results, IProgress<string> notes, CancellationToken cancellation)
    {
        if (export.Plan.References.Any(reference => reference.Learns()))
        {
            await PatternsTable.WriteAsync(export, cancellation);
        }

        if (export.Options.Entities)
        {
            await using var tables = new TableSet(export.Selection);
            tables.Add(new EntitiesTable(export, results.Observed));
            await foreach (var outcome in study.ReadStageAsync(Stages.Solves, cancellation).Where(outcome => outcome.IsSolve()))
            {
                await tables.AddAsync(outcome, cancellation);
            }

            await tables.CompleteAsync();
        }

        if (export.Options.WritesCouplings)
        {
            await CouplingsTable.WriteAsync(export, study, results.Intervals, cancellation);
        }

        if (export.Options.Levels)
        {
            await LevelsTable.WriteAsync(export, notes, cancellation);
        }
    }
}
