using SignedOT.Cli.Terminal;
using SignedOT.Client;
using SignedOT.Protocol;
using SignedOT.Studies;

namespace SignedOT.Cli.Running;

/// <summary>A study as its files hold it, and as it compiles.</summary>
internal sealed record StudySource(StudyBundle Bundle, CompiledStudy Compiled)
{
    public Plan Plan => Compiled.Plan;

    /// <summary>Reads and checks a study, and shows its warnings.</summary>
    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public static async Task<StudySource> ReadAsync(string path, bool analysis, Session session, CancellationToken cancellation)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".tsv" or ".xlsx" or ".xls" or ".parquet" or ".gz" or ".zip")
        {
            throw new InvalidInputException($"{path} is a table, not a study. To write a study for it: signedot init {Shell.Word(path)}");
        }

        Screen.ShowStatus("Reading the study's files");

        // Reading changes nothing, so Ctrl-C need not wait for it.
        var source = await Task.Run(CompileAsync, cancellation).WaitAsync(cancellation);
        Screen.ShowStatus("");
        foreach (var notice in source.Plan.Notices)
        {
            Screen.Notice(notice);
        }

        return source;

        async Task<StudySource> CompileAsync()
        {
            var bundle = StudyBundle.Load(path, analysis);
            if (session.HadStore && bundle.MissingDatasets().Count > 0)
            {
                bundle = await new DatasetClient(await session.ClientAsync(cancellation)).SupplyAsync(bundle, cancellation);
            }

            return new StudySource(bundle, StudyCompiler.Compile(bundle));
        }
    }
}
