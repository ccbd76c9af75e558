using System.Runtime.CompilerServices;
using SignedOT.Coordinator.Dispatch;
using SignedOT.Protocol;
using SignedOT.Store;

namespace SignedOT.Coordinator.Submission;

/// <summary>What can be told about a study: its record, its status, its plan and its results.</summary>
internal sealed class StudyReader(
    Replica replica, StudyStore studies, BlobStore blobs, ResultStore results, Stalls stalls, ClusterView cluster, Claims claims)
{
    private const int FailuresShown = 20;
    private const long LongestQuietMilliseconds = 9_000;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>Raised when any study ends on this replica, so that watchers need not wait out their interval.</summary>
    public Signal Ended { get; } = new();

    public static NotStoredException Unknown(string id) => new($"There is no study '{id.Printable()}'. `signedot list` shows the ids.");

    public Task<StudyRecord?> FindAsync(string id, CancellationToken cancellation) => studies.FindAsync(id, cancellation);

    public async Task<StudyRecord> GetAsync(string id, CancellationToken cancellation) =>
        await FindAsync(id, cancellation) ?? throw Unknown(id);

    public async Task<Plan> PlanAsync(StudyRecord study, CancellationToken cancellation) =>
        Plan.Parser.ParseFrom(await blobs.ReadAsync(study.Plan, cancellation));

    public async Task<IStudyArchive> ArchiveAsync(StudyRecord study, CancellationToken cancellation) =>
        new StoredArchive(blobs, results, study.Run, await PlanAsync(study, cancellation));

    public async Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation) =>
        await StatusAsync(await GetAsync(id, cancellation), cancellation);

    public async Task<StudyStatus> StatusAsync(StudyRecord study, CancellationToken cancellation)
    {
        var status = (await SummariesAsync([study], cancellation))[0];
        if (status.Tasks.Failed > 0)
        {
            status.Failures.AddRange(await results.FailuresAsync(status.Id, FailuresShown, cancellation));
        }

        return status;
    }

    /// <summary>Statuses without their failures.</summary>
    public async Task<List<StudyStatus>> SummariesAsync(List<StudyRecord> records, CancellationToken cancellation)
    {
        var workers = records.Exists(study => study.IsRunning) ? await cluster.OpenWorkersAsync(cancellation) : [];
        var statuses = new List<StudyStatus>();
        foreach (var study in records)
        {
            var status = study.Status.Clone();
            var planned = status.State == StudyState.Succeeded || status is { State: StudyState.Failed, Error: "" };
            status.Tasks.Total = planned ? study.Planned : Math.Max(status.Tasks.Total, study.Planned);
            status.ComputeTime = Durations.FromSeconds(study.ComputeSeconds);
            status.Progress = study switch
            {
                { Pending: 0, StagesPlanned: > 0 } => 1,
                { WorkPlanned: > 0 } => Math.Min(1, study.WorkDone / study.WorkPlanned),
                _ => 0,
            };
            status.Waiting = study.IsRunning ? await WaitingAsync(study, workers, cancellation) : null;
            if (study is { IsRunning: true, Pending: > 0, ComputeSeconds: > 0 } && status.Waiting is null)
            {
                status.TimeLeft = Durations.FromSeconds(study.SecondsLeft / Math.Min(study.Pending, workers.Sum(worker => worker.Slots)));
            }

            statuses.Add(status);
        }

        return statuses;
    }

    /// <summary>The status now and at each change, until the study ends.</summary>
    public async IAsyncEnumerable<StudyStatus> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellation)
    {
        StudyStatus? last = null;
        var lastTime = 0L;
        while (true)
        {
            var ended = Ended.Next;
            var status = await StatusAsync(id, cancellation);
            if (!status.Equals(last) || Environment.TickCount64 - lastTime > LongestQuietMilliseconds)
            {
                (last, lastTime) = (status.Clone(), Environment.TickCount64);
                yield return status;
            }

            if (status.State != StudyState.Running)
            {
                yield break;
            }

            await Signal.WaitAsync(ended, WatchInterval, cancellation);
        }
    }

    private async Task<Waiting?> WaitingAsync(StudyRecord study, List<WorkerStatus> workers, CancellationToken cancellation)
    {
        if (claims.StoreTrouble is { } trouble)
        {
            return new Waiting { Reason = WaitReason.Store, Message = $"Results cannot be stored. {trouble}" };
        }

        if (workers.Count == 0 && stalls.Of(study.Run) is { } stall)
        {
            return new Waiting
            {
                Reason = WaitReason.Memory,
                Message = $"{stall.Message} No worker is connected now. `signedot retry {study.Run.Study}` asks an autoscaler for one.",
            };
        }

        if (workers.Count == 0 && (study.Pending > 0 || !replica.Runs(study.Run.Study)))
        {
            var remedy = replica.IsServer ? "" : $" If no coordinator serves this store, `signedot retry {study.Run.Study}` resumes it.";
            return new Waiting
            {
                Reason = WaitReason.NoWorkers,
                Message = $"No worker is connected. Start one with `signedot worker --server URL`.{remedy}",
            };
        }

        return await stalls.NeedAsync(study, workers, cancellation) is { } need
            ? new Waiting { Reason = WaitReason.Memory, Message = need }
            : null;
    }
}
