using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Schedules;

/// <summary>Reads what a run's study did, and how it differs from the last good run's.</summary>
internal sealed class RunOutcomes(StudyReader reader)
{
    /// <returns>False if the study is running, as after a retry.</returns>
    public async Task<bool> TryFillAsync(ScheduleRun run, ScheduleRun? lastGood, CancellationToken cancellation)
    {
        if (await reader.FindAsync(run.StudyId, cancellation) is not { } study)
        {
            run.Error = "Its study was deleted.";
            return true;
        }

        if (study.IsRunning)
        {
            return false;
        }

        var status = await reader.StatusAsync(study, cancellation);
        (run.Tasks, run.Unconverged, run.Periods, run.Error) = (status.Tasks, status.Unconverged, status.Periods, Failure(status));
        if (status.State != StudyState.Succeeded)
        {
            return true;
        }

        run.SolvedPeriods.AddRange(status.NewPeriods);
        var archive = await reader.ArchiveAsync(study, cancellation);
        var earlier = lastGood is null ? null : await reader.FindAsync(lastGood.StudyId, cancellation);
        var before = earlier is null ? null : await reader.ArchiveAsync(earlier, cancellation);
        run.Error = status.Unconverged > 0 ? await EmptyPeriods.FailureAsync(archive, before, cancellation) : "";
        if (run.Error.Length > 0)
        {
            return true;
        }

        var chosen = (await Validation.ReadAsync(archive, cancellation)).Chosen;
        run.ChangePoints.AddRange(await ChangePointsAsync(archive, chosen, cancellation));
        await RunShocks.FillAsync(run, archive, lastGood is null || before is null ? null : (lastGood, before.Plan), cancellation);
        if (lastGood is not null && earlier is not null && before is not null)
        {
            run.Changes = new StudyComparison(before.Plan, before, archive.Plan, archive).Changes();
            if (earlier.Numerics != study.Numerics)
            {
                run.Changes.FullSolveReasons.Add("an upgrade of signedot changed its numerics");
            }

            run.NewChangePoints.AddRange(run.ChangePoints.Except(lastGood.ChangePoints));
            await AddEstimatesAsync(run.Changes, before, archive, chosen, cancellation);
        }

        return true;
    }

    private static string Failure(StudyStatus status) => status switch
    {
        { State: StudyState.Succeeded } => "",
        { State: StudyState.Cancelled } => "Its study was cancelled.",
        { Error: "", Failures: [var first, ..] } => $"{Phrase.Count(status.Tasks.Failed, "task")} failed. {first.Task}: {first.Reason}",
        _ => $"Its study failed. {status.Error}",
    };

    private static async Task<IEnumerable<string>> ChangePointsAsync(IStudyArchive study, Setting setting, CancellationToken cancellation)
    {
        var outcome = await study.ReadStageAsync(Stages.Changes, cancellation)
            .FirstOrDefaultAsync(task => Setting.Of(task.Label) == setting, cancellation);
        return outcome?.Result?.Analysis?.Changes?.Changes.Select(change => study.Plan.Periods[change.Period].Label) ?? [];
    }

    private static async Task AddEstimatesAsync(
        StudyChanges changes, IStudyArchive before, IStudyArchive after, Setting setting, CancellationToken cancellation)
    {
        // A setting is a set of positions, so it means the same in both studies only if their sweeps are the same.
        var (old, now) = (before.Plan, after.Plan);
        if (changes.Revisions.Count == 0 || !old.Generators.Equals(now.Generators) || !old.References.Equals(now.References)
            || !old.Settings.Equals(now.Settings))
        {
            return;
        }

        var (first, second) = (await GrossAsync(before, setting, cancellation), await GrossAsync(after, setting, cancellation));
        foreach (var revision in changes.Revisions.IntersectBy(first.Keys.Intersect(second.Keys), revision => revision.Period))
        {
            (revision.GrossBefore, revision.GrossAfter) = (first[revision.Period], second[revision.Period]);
        }
    }

    /// <summary>By the label of each period that converged.</summary>
    private static async Task<Dictionary<string, double>> GrossAsync(IStudyArchive study, Setting setting, CancellationToken cancellation)
    {
        var gross = new Dictionary<string, double>();
        await foreach (var task in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            if ((task.Label.Generator, task.Label.Reference) == (setting.Generator, setting.Reference)
                && task.ConvergedPoint(setting.Epsilon) is { } point)
            {
                gross[study.Plan.Periods[task.Label.Period].Label] = point.Gross;
            }
        }

        return gross;
    }
}
