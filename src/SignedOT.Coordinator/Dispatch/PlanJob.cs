using Google.Protobuf;
using Microsoft.Extensions.Logging;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Databases;
using SignedOT.Studies.Planning;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>
/// Plans one stage of a study, or ends the study after its last. It stores a chunk at a time, so workers start early, memory stays
/// flat, and a job that is recovered carries on where the last one stopped.
/// </summary>
internal sealed class PlanJob(Claims claims, StudyReader reader, StudyControl control, BatchStore batches, ClusterView cluster, ILogger log)
    : WorkJob(claims, log)
{
    private const int ChunkTasks = 4 * Batching.MostTasks;
    private const int ChunkBytes = 4 * Wire.ChunkBytes;

    private readonly Claims _claims = claims;
    private readonly ILogger _log = log;

    protected override async Task RunAsync(BatchId work, CancellationToken cancellation)
    {
        // A planning job is named by how many of the study's stages come before its own.
        var (run, step, _) = work;
        if (await reader.FindAsync(run.Study, cancellation) is not { } study || study.Run != run || study.StagesPlanned != step)
        {
            return;
        }

        var doing = "The study";
        try
        {
            var archive = await reader.ArchiveAsync(study, cancellation);
            if (Stages.Of(archive.Plan).ElementAtOrDefault(step) is { } stage)
            {
                using var span = Telemetry.Start("plan", work with { Stage = stage.Number });
                doing = $"Stage {stage.Number} ({stage.Activity.ToLowerInvariant()})";
                await PlanAsync(study, archive, stage, cancellation);
                return;
            }
        }
        catch (Exception error) when (error is not (StoreException or OperationCanceledException))
        {
            // Planning is deterministic, so it would only fail again.
            _log.PlanningFailed(run.Study, error);
            await control.StopAsync(run, StudyState.Failed, $"{doing} could not be planned: {error.Message}", cancellation);
            return;
        }

        await control.FinishAsync(run, cancellation);
    }

    private async Task PlanAsync(StudyRecord study, IStudyArchive archive, Stage stage, CancellationToken cancellation)
    {
        var batching = new Batching((await cluster.WorkersAsync(cancellation)).Sum(worker => worker.Slots));
        var newPeriods = new NewPeriods(archive.Plan, study.Status.NewPeriods);
        var blobs = new BlobSet();
        var (chunk, labels) = (new List<QueuedTask>(), new List<TaskLabel>());
        var (position, bytes) = (0, 0);
        await foreach (var task in Stages.PlanAsync(stage, archive, blobs, cancellation))
        {
            if (position < study.NextPosition)
            {
                position++;
                continue;
            }

            if ((chunk.Count == ChunkTasks || bytes >= ChunkBytes) && !await StoreChunkAsync(endsStage: false))
            {
                return;
            }

            chunk.Add(Queue(task, position++));
            labels.Add(task.Label);
            bytes += chunk[^1].Spec.Length;
        }

        await StoreChunkAsync(endsStage: true);

        async Task<bool> StoreChunkAsync(bool endsStage)
        {
            var start = position - chunk.Count;
            var stored = await batches.AddAsync(
                new PlannedChunk(study.Run, study.StagesPlanned, stage.Number, start, chunk, blobs.ToStored(), endsStage),
                fresh =>
                {
                    if (stage == Stages.Solves)
                    {
                        fresh.ForEach(task => newPeriods.Add(labels[task.Position - start].Period));
                    }

                    return new Arrangement(batching.Cut(fresh, endsStage), newPeriods.Ranges());
                },
                cancellation);
            (chunk, labels, bytes) = ([], [], 0);
            blobs.Clear();
            _claims.Changed.Raise();
            return stored;
        }
    }

    private static QueuedTask Queue(PlannedTask task, int position)
    {
        var spec = task.Spec.ToByteArray();
        return new QueuedTask
        {
            Position = position,
            Key = ContentHash.Of(spec).ToByteString(),
            Label = task.Label.ToByteString(),
            Spec = UnsafeByteOperations.UnsafeWrap(spec),
            Seconds = task.Seconds,
            MemoryBytes = task.MemoryBytes,
        };
    }
}
