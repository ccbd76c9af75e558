using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.Logging;
using Quartz;
using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store.Databases;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>
/// Takes one step of a schedule's run. It may run twice, and only the first to store its step counts.
/// Quartz stores this type's name, so renaming it needs a migration.
/// </summary>
internal sealed class RunJob(
    ScheduleStore schedules,
    RunStore runs,
    Admissions admissions,
    Bundles bundles,
    StudyControl control,
    RunOutcomes outcomes,
    Timekeeper timekeeper,
    ILogger log,
    Webhook? webhook = null) : IJob
{
    private const int MostProblems = 20;
    private const int LongestLine = 1000;

    public static string Name(RunRecord record) => $"{record.Schedule}/{record.Run.Number}/{(int)record.Step}";

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        var name = context.JobDetail.Key.Name;
        var (id, number) = (name.Split('/')[0], int.Parse(name.Split('/')[1], CultureInfo.InvariantCulture));
        if (await runs.FindAsync(id, number, cancellationToken) is not { } record
            || Name(record) != name
            || await schedules.FindByIdAsync(id, cancellationToken) is not { Definition: var schedule })
        {
            return;
        }

        await (record.Step switch
        {
            RunStep.Wait => BeginAsync(record, cancellationToken),
            RunStep.Submit => OrFailAsync(
                record,
                admissions.AdmitAsync(() => SubmitAsync(schedule, record, cancellationToken), cancellationToken),
                cancellationToken),
            RunStep.Record => OrFailAsync(record, RecordAsync(record, cancellationToken), cancellationToken),
            _ => CloseAsync(schedule, record, cancellationToken),
        });
        timekeeper.Changed.Raise();
    }

    // A step of its own, so that a request that comes while the datasets are being read gets another run, which sees its upload.
    private Task<bool> BeginAsync(RunRecord record, CancellationToken cancellation)
    {
        (record.Run.State, record.Run.StartTime) = (RunState.Running, DateTimeOffset.UtcNow.ToTimestamp());
        return runs.AdvanceAsync(record, RunStep.Submit, cancellation);
    }

    private async Task<string> SubmitAsync(ScheduleDefinition schedule, RunRecord record, CancellationToken cancellation)
    {
        var run = record.Run;
        var bundle = await bundles.ReadAsync(schedule.ToSubmission(), cancellation);
        run.Datasets.AddRange(
            from file in bundle.Files
            where file.DatasetVersion is not null
            select new InputRecord
            {
                Name = file.Name,
                Sha256 = file.Hash.ToByteString(),
                Bytes = file.Content.Length,
                DatasetVersion = file.DatasetVersion!.Value,
            });

        // In a scope of its own, so that dropping an old run never deletes a study that a user submitted.
        var options = new SubmitOptions { Scope = $"schedule/{record.Schedule}", Request = Name(record) };
        run.StudyId = (await control.SubmitAsync(await bundles.CompileAsync(bundle, cancellation), options, cancellation)).Id;
        if (await runs.AdvanceAsync(record, RunStep.Record, cancellation))
        {
            log.RunStarted(run.Number, run.Schedule, run.StudyId);
        }

        return run.StudyId;
    }

    private async Task RecordAsync(RunRecord record, CancellationToken cancellation)
    {
        if (await outcomes.TryFillAsync(record.Run, await runs.LastGoodAsync(record.Schedule, cancellation), cancellation))
        {
            await EndAsync(record, null, cancellation);
        }
    }

    /// <summary>The store's failures pass, and Quartz tries again. Any other would only recur, and hold up every later run.</summary>
    private async Task OrFailAsync(RunRecord record, Task step, CancellationToken cancellation)
    {
        try
        {
            await step;
        }
        catch (Exception error) when (error is not (StoreException or OperationCanceledException))
        {
            record.Run.Error = string.Join('\n', error.Message.Split('\n').Take(MostProblems).Select(line => line.Printable(LongestLine)));
            await EndAsync(record, error is InvalidInputException ? null : error, cancellation);
        }
    }

    private async Task EndAsync(RunRecord record, Exception? fault, CancellationToken cancellation)
    {
        var run = record.Run;
        (run.State, run.EndTime) = (run.Error.Length == 0 ? RunState.Succeeded : RunState.Failed, DateTimeOffset.UtcNow.ToTimestamp());
        run.Summary.Clear();
        run.Summary.AddRange(RunText.Sentences(run));
        if (!await runs.AdvanceAsync(record, RunStep.Close, cancellation))
        {
            return;
        }

        var summary = string.Join(' ', run.Summary).Printable(LongestLine);
        if (run.State == RunState.Succeeded)
        {
            log.RunSucceeded(run.Number, run.Schedule, summary);
        }
        else
        {
            log.RunFailed(run.Number, run.Schedule, summary, fault);
        }
    }

    private async Task CloseAsync(ScheduleDefinition schedule, RunRecord record, CancellationToken cancellation)
    {
        if (schedule.KeepRuns > 0)
        {
            var good = await runs.LastGoodAsync(record.Schedule, cancellation);
            var last = record.Run.Number - schedule.KeepRuns;
            await runs.PruneAsync(record.Schedule, last, good?.Number ?? 0, id => control.DeleteAsync(id, cancellation), cancellation);
        }

        await (webhook?.AnnounceAsync(record, cancellation) ?? Task.CompletedTask);
        await runs.AdvanceAsync(record, RunStep.None, cancellation);
    }
}
