using SignedOT.Protocol;

namespace SignedOT.Reporting;

/// <summary>Turns a stored study into its output folder.</summary>
internal static class Exporter
{
    /// <summary>Refuses filters that match nothing and a folder that cannot be used, so that a run can fail before it solves.</summary>
    public static void Check(Plan plan, ExportOptions options) => throw new NotImplementedException();

    public static Task<StudySummary> ExportAsync(
        IStudyArchive study, ExportOptions options, IProgress<string> notes, CancellationToken cancellation) =>
        throw new NotImplementedException();

    /// <summary>The closing summary alone, with nothing written.</summary>
    public static Task<StudySummary> SummariseAsync(IStudyArchive study, CancellationToken cancellation) =>
        throw new NotImplementedException();

    /// <summary>Writes report.html alone.</summary>
    public static Task WriteReportAsync(IStudyArchive study, Stream destination, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
