using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Submission;
using SignedOT.Store;

namespace SignedOT.Coordinator.Dispatch;

/// <summary>Has this replica's workers solve one batch, and stores what comes of it in one transaction.</summary>
internal sealed class BatchJob(
    Claims claims, BatchStore batches, Dispatcher dispatcher, ClusterView cluster, StudyReader studies, Telemetry telemetry, ILogger log)
    : WorkJob(claims, log)
{
    private readonly ILogger _log = log;

    protected override async Task RunAsync(BatchId work, CancellationToken cancellation)
    {
        using var span = Telemetry.Start("batch", work);
        while (await batches.FindAsync(work, cancellation) is { } batch)
        {
            var start = Stopwatch.GetTimestamp();
            if (batch.Tasks.Any(task => task.LostWorkers.Count > 0))
            {
                foreach (var worker in Attempt.Pardon(batch, await cluster.WorkersAsync(cancellation)))
                {
                    _log.LinkWasCut(worker.Name);
                }
            }

            var attempt = new Attempt(batch);
            await dispatcher.RunAsync(attempt.Errands, cancellation);
            var outcome = attempt.Conclude();
            if (outcome.Remaining.Count == batch.Tasks.Count && attempt.Mishap is null)
            {
                // No worker here could take it. Once this job is gone, any replica that has one may claim the batch.
                return;
            }

            await NameFailuresAsync(work.Run.Study, outcome.Failed, cancellation);
            if (!await batches.CompleteAsync(batch, outcome, cancellation))
            {
                return;
            }

            telemetry.BatchStored(outcome, Stopwatch.GetElapsedTime(start));
            outcome.Failed.ForEach(failed => _log.TaskFailed(work.Run.Study, failed.Failure.Task.Printable(), failed.Failure.Reason));
            if (attempt.Mishap is { } mishap)
            {
                _log.Retrying(outcome.Remaining.Count, work.Run.Study, mishap);
                throw new JobExecutionException(mishap);
            }

            if (outcome.Remaining.Count == 0)
            {
                return;
            }
        }
    }

    private async Task NameFailuresAsync(string id, List<FailedTask> failures, CancellationToken cancellation)
    {
        if (failures.Count > 0 && await studies.FindAsync(id, cancellation) is { } study)
        {
            var plan = await studies.PlanAsync(study, cancellation);
            failures.ForEach(failed => failed.Failure.Task = TaskNames.Describe(plan, failed.Failure.Stage, failed.Failure.Label));
        }
    }
}
