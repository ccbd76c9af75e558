using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Schedules;

namespace SignedOT.Coordinator.Schedules;

/// <summary>A run whose study fits no worker says so, once, and fails when the next run is due, so that its schedule goes on.</summary>
internal sealed class StalledRuns(RunStore runs, StudyControl control, Webhook? webhook = null)
{
    public async Task AttendAsync(StudyRun study, string need, CancellationToken cancellation)
    {
        foreach (var record in await runs.AwaitingAsync(study.Study, cancellation))
        {
            var told = record.Run.Clone();
            told.Summary.Add($"Its study has had to wait for a larger worker. {need}");
            if (record.Run.Summary.Count == 0 && await runs.RewriteAsync(record, told, cancellation) && webhook is not null)
            {
                await webhook.AnnounceAsync(record with { Run = told }, cancellation);
            }

            if (await runs.FindAsync(record.Schedule, record.Run.Number + 1, cancellation) is { Step: RunStep.Wait })
            {
                var reason = $"It still fitted no worker when the next run was due. {need}";
                await control.StopAsync(study, StudyState.Failed, reason, cancellation);
            }
        }
    }
}
