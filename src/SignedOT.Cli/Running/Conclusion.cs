using SignedOT.Cli.Terminal;
using SignedOT.Protocol;
using SignedOT.Reporting;

namespace SignedOT.Cli.Running;

/// <summary>The end of a command that waits for a study or exports it: the files, the closing summary and the exit code.</summary>
/// <param name="session">Where the study is.</param>
/// <param name="export">What to write, if anything.</param>
/// <param name="print">Takes each line of the summary.</param>
internal sealed class Conclusion(Session session, ExportOptions? export, Action<string> print)
{
    private const string Report = "report.html";

    public async Task<ExitCode> AwaitAsync(string id, CancellationToken cancellation)
    {
        var status = await session.FollowAsync(id, cancellation);
        if (status.State == StudyState.Cancelled)
        {
            Screen.Error($"The study was cancelled. To resume it: signedot retry {status.Id}{session.Flags}");
            return ExitCode.Failed;
        }

        if (status.Error.Length > 0)
        {
            Screen.Error($"The study failed: {status.Error}");
            return ExitCode.Failed;
        }

        print(StatusText.Work(status));
        return await FinishAsync(status, cancellation);
    }

    public async Task<ExitCode> FinishAsync(StudyStatus status, CancellationToken cancellation)
    {
        Screen.ShowStatus(export is null ? "Summing up" : "Writing the results");
        var archive = await session.OpenArchiveAsync(status.Id, cancellation);
        var summary = export is null
            ? await Exporter.SummariseAsync(archive, cancellation)
            : await Exporter.ExportAsync(archive, export, new Notes(), cancellation);
        Screen.ShowStatus("");
        foreach (var line in summary.Lines)
        {
            print(line);
        }

        if (status.Tasks.Failed > 0)
        {
            print($"To run the {Phrase.Count(status.Tasks.Failed, "failed task")} again: signedot retry {status.Id}{session.Flags}");
        }

        if (export is null)
        {
            print($"To write the results: signedot export {status.Id} --out DIR{session.Flags}");
        }
        else
        {
            print($"Results are in {export.Folder}: {string.Join(", ", summary.Files)}");
            if (summary.Files.Contains(Report))
            {
                var more = export.WritesCouplings ? "" : " For the estimated flows themselves, add --couplings.";
                print($"Open {Path.Join(export.Folder, Report)} in a browser.{more}");
            }
        }

        return summary.Succeeded && status.State == StudyState.Succeeded ? ExitCode.Done : ExitCode.Failed;
    }

    // Progress<T> would post to the thread pool, and so lose the order.
    private sealed class Notes : IProgress<string>
    {
        public void Report(string value) => Screen.Tell(value);
    }
}
