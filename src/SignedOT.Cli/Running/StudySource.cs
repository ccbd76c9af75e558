using SignedOT.Cli.Terminal;
using SignedOT.Protocol;
using SignedOT.Studies;

namespace SignedOT.Cli.Running;

/// <summary>A study as its files hold it, and as it compiles.</summary>
internal sealed record StudySource(StudyBundle Bundle, CompiledStudy Compiled)
{
    public Plan Plan => Compiled.Plan;

    /// <summary>Reads and checks a study, and shows its warnings.</summary>
    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public static async Task<StudySource> ReadAsync(string path, bool analysis, CancellationToken cancellation)
    {
        Screen.ShowStatus("Reading the study's files");

        // Reading changes nothing, so Ctrl-C need not wait for it.
        var source = await Task.Run(Read, cancellation).WaitAsync(cancellation);
        Screen.ShowStatus("");
        foreach (var notice in source.Plan.Notices)
        {
            Screen.Notice(notice);
        }

        return source;

        StudySource Read()
        {
            var bundle = StudyBundle.Load(path, analysis);
            return new StudySource(bundle, StudyCompiler.Compile(bundle));
        }
    }
}
