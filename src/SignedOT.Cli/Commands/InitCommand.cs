using System.CommandLine;
using SignedOT.Cli.Flags;
using SignedOT.Cli.Running;
using SignedOT.Cli.Terminal;
using SignedOT.Protocol;
using SignedOT.Studies.Starting;

namespace SignedOT.Cli.Commands;

internal sealed class InitCommand : Subcommand
{
    private const string DefaultStudy = "study.yaml";

    private readonly Argument<string[]> _data = new("FILE")
    {
        Description = "A table of totals or of flows: CSV, Excel, Parquet or zip. Give several, or a pattern, for a file for each period.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> _study = Flag.Text("--out", "STUDY", $"The study file to write. Default: {DefaultStudy}.");
    private readonly Option<bool> _force = Flag.Switch("--force", "Replace the study file if there is one.");

    public InitCommand() : base("init", "Look at a file of totals or flows, and write a commented study for it.") =>
        Takes(_data, [_study, _force]);

    public override IEnumerable<string> Examples =>
        ["signedot init totals.xlsx", "signedot init data/flows.csv --out trade.yaml", "signedot init \"banks/*.csv\""];

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var (data, study) = (line.GetRequiredValue(_data), line.GetValue(_study) ?? DefaultStudy);
        if (Array.Find(data, path => path is "" or ['-', ..] && !File.Exists(path)) is { } stray)
        {
            throw new InvalidInputException(
                stray == "" ? "FILE is empty." : $"init has no option {Phrase.Quote(stray)}. See 'signedot init --help'.");
        }

        if (data.Select(Path.GetFullPath).Contains(Path.GetFullPath(study)) || Directory.Exists(study)
            || Path.EndsInDirectorySeparator(study))
        {
            throw new InvalidInputException($"--out names the study file to write, such as {DefaultStudy}. It cannot be {study}.");
        }

        if (File.Exists(study) && !line.GetValue(_force))
        {
            throw new InvalidInputException($"{study} is there already. Give another name with --out, or replace it with --force.");
        }

        var draft = await Task.Run(() => StudyDraft.For(data, study), cancellation).WaitAsync(cancellation);
        Save(study, draft.Text);
        foreach (var notice in draft.Notices)
        {
            Screen.Notice(notice);
        }

        foreach (var sentence in draft.Reading)
        {
            Screen.Print(sentence);
        }

        Screen.Print($"Wrote {study}. Check its settings, then: signedot run {Shell.Word(study)} --out results");
        return ExitCode.Done;
    }

    private static void Save(string path, string text)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path} cannot be written: {error.Message}");
        }
    }
}
