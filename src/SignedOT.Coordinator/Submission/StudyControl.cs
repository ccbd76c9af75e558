using System.Text;
using Google.Protobuf;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Studies;
using SignedOT.Studies.Planning;

namespace SignedOT.Coordinator.Submission;

/// <summary>How a compiled study is submitted.</summary>
internal sealed record SubmitOptions
{
    /// <summary>The files that it was compiled from, to be kept with it so that they need not be uploaded again.</summary>
    public IReadOnlyList<InputFile> Files { get; init; } = [];

    /// <summary>Repeating a study's latest request changes nothing.</summary>
    public string Request { get; init; } = "";

    /// <summary>Equal plans are one study within a scope, and separate studies that share their results across scopes.</summary>
    public string Scope { get; init; } = "";
}

/// <summary>Every change to a study's state, whoever asks for it.</summary>
internal sealed class StudyControl(
    Replica replica,
    StudyStore studies,
    StudyReader reader,
    Claims claims,
    Stalls stalls,
    IEnumerable<IStudyListener> listeners,
    ILogger log)
{
    private const int IdLength = 12;

    public async Task<StudyStatus> SubmitAsync(CompiledStudy study, SubmitOptions options, CancellationToken cancellation)
    {
        var plan = study.Plan.ToByteArray();
        var hash = ContentHash.Of(plan);
        var id = ContentHash.Of(Encoding.UTF8.GetBytes($"{hash} {TaskSpecs.NumericsVersion} {options.Scope}")).ToString()[..IdLength];
        var blobs = study.Blobs.ToStored();
        blobs[hash] = plan;
        var submitted = new NewStudy(id, study.Plan, hash, Stages.MostTasks(study.Plan), blobs)
        {
            Files = options.Files.DistinctBy(file => file.Hash).ToDictionary(file => file.Hash, file => file.Content),
        };
        var record = await studies.SubmitAsync(submitted, options.Request, restart: !replica.Runs(id), cancellation);
        log.StudySubmitted(id);
        return await StartedAsync(record, cancellation);
    }

    public async Task<StudyStatus> RetryAsync(string id, string request, CancellationToken cancellation)
    {
        // A study that a command left unfinished is still marked as running, though nothing runs it.
        bool IsStopped(StudyRecord study) => study.IsRunning
            ? !replica.Runs(id) || IsOutdated(study) || stalls.Of(study.Run) is not null
            : study.Status.State != StudyState.Succeeded;
        var record = await studies.RestartAsync(id, request, IsStopped, cancellation) ?? throw StudyReader.Unknown(id);
        return await StartedAsync(record, cancellation);
    }

    public async Task<StudyStatus> CancelAsync(string id, CancellationToken cancellation)
    {
        if (await reader.GetAsync(id, cancellation) is { IsRunning: true } study)
        {
            await StopAsync(study.Run, StudyState.Cancelled, "", cancellation);
        }

        return await reader.StatusAsync(id, cancellation);
    }

    /// <returns>Null if there is no such study.</returns>
    public async Task<DeleteStudyResponse?> DeleteAsync(string id, CancellationToken cancellation)
    {
        var freed = await studies.DeleteAsync(id, cancellation);
        if (freed is not null)
        {
            log.StudyDeleted(id, freed.FreedBytes);
            claims.Changed.Raise();
        }

        return freed;
    }

    public async Task FinishAsync(StudyRun run, CancellationToken cancellation)
    {
        await studies.FinishAsync(run, cancellation);
        await AnnounceEndAsync(run);
    }

    public async Task StopAsync(StudyRun run, StudyState state, string error, CancellationToken cancellation)
    {
        await studies.StopAsync(run, state, error, cancellation);
        await AnnounceEndAsync(run);
        claims.Changed.Raise();
    }

    /// <summary>
    /// Plans again the studies whose tasks are in older numerics: after an upgrade, and during one, while older replicas still accept them.
    /// </summary>
    public async Task RenewOutdatedAsync(List<StudyRecord> running, CancellationToken cancellation)
    {
        foreach (var study in running.Where(study => IsOutdated(study) && replica.Runs(study.Run.Study)))
        {
            await studies.RestartAsync(study.Run.Study, "", IsOutdated, cancellation);
            log.StudyRenewed(study.Run.Study);
            claims.Changed.Raise();
        }
    }

    private static bool IsOutdated(StudyRecord study) => study is { IsRunning: true, Numerics: < TaskSpecs.NumericsVersion };

    private Task<StudyStatus> StartedAsync(StudyRecord study, CancellationToken cancellation)
    {
        replica.Adopt(study.Run.Study);
        claims.Changed.Raise();
        return reader.StatusAsync(study, cancellation);
    }

    private async Task AnnounceEndAsync(StudyRun run)
    {
        // Not the caller's token: a job that gets here is about to be stopped, along with all others of its study.
        var cancellation = CancellationToken.None;
        reader.Ended.Raise();
        if (await studies.FindAsync(run.Study, cancellation) is { IsRunning: false } study && study.Run == run)
        {
            var status = await reader.StatusAsync(study, cancellation);
            log.StudyEnded(status.Id, status.State, status.Tasks.Solved, status.Tasks.Reused, status.Tasks.Failed);
            foreach (var listener in listeners)
            {
                await listener.StudyEndedAsync(status, cancellation);
            }
        }
    }
}
