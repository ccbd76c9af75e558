using SignedOT.Cli.Terminal;
using SignedOT.Protocol;
using SignedOT.Studies.Revisions;

namespace SignedOT.Cli.Running;

/// <summary>How a study differs from the latest one of the same name that succeeded, which explains what it has to solve.</summary>
internal sealed record EarlierStudy(string Id, StudyChanges Changes)
{
    private const int StudiesSearched = 500;

    /// <returns>Null where there is none but the one with the id <paramref name="own"/>.</returns>
    public static async Task<EarlierStudy?> FindAsync(Session session, StudySource source, string? own, CancellationToken cancellation)
    {
        if (!session.HadStore)
        {
            return null;
        }

        var earlier = await (await session.ClientAsync(cancellation)).ListAsync(cancellation)
            .Take(StudiesSearched)
            .Where(study => study.Id != own)
            .FirstOrDefaultAsync(study => study.State == StudyState.Succeeded && study.Name == source.Plan.Name, cancellation);
        try
        {
            return earlier is not null && await session.OpenArchiveAsync(earlier.Id, cancellation) is var archive
                ? new EarlierStudy(earlier.Id, new StudyComparison(archive.Plan, archive, source.Plan, source.Compiled.Blobs).Changes())
                : null;
        }
        catch (InvalidInputException)
        {
            // It was deleted just now.
            return null;
        }
    }

    /// <summary>Says what changed, if a study that was just submitted has anything to do.</summary>
    public static async Task TellAsync(Session session, StudySource source, StudyStatus submitted, CancellationToken cancellation)
    {
        if (submitted.State == StudyState.Running && await FindAsync(session, source, submitted.Id, cancellation) is { } earlier
            && earlier.Changes.Sentences().ToList() is [_, ..] sentences)
        {
            Screen.Tell($"Compared with study {earlier.Id}:");
            sentences.ForEach(sentence => Screen.Tell($"  {sentence}"));
        }
    }
}
