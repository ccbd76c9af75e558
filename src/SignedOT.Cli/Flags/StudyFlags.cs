using System.CommandLine;
using SignedOT.Cli.Running;

namespace SignedOT.Cli.Flags;

/// <summary>Which study to compile, and how much of it.</summary>
internal sealed class StudyFlags
{
    public Argument<string> File { get; } = Flag.Argument("STUDY", "The study file, in YAML or JSON.");

    public Option<bool> NoAnalysis { get; } =
        Flag.Switch("--no-analysis", "Skip the baselines, and every statistic beyond solves.csv and bands.csv.");

    public Task<StudySource> ReadAsync(ParseResult line, Session session, CancellationToken cancellation) =>
        StudySource.ReadAsync(line.GetRequiredValue(File), !line.GetValue(NoAnalysis), session, cancellation);
}
