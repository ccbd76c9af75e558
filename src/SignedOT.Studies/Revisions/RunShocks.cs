using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Studies.Revisions;

/// <summary>The shocks that a schedule's run found, and which of them are news.</summary>
internal static class RunShocks
{
    private const int EntitiesNamed = 3;

    /// <param name="run">Gets its shocks.</param>
    /// <param name="study">The run's study.</param>
    /// <param name="lastGood">The last run to succeed, with its study's plan. A first run has nothing to compare with.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static async Task FillAsync(
        ScheduleRun run, IStudyArchive study, (ScheduleRun Run, Plan Plan)? lastGood, CancellationToken cancellation)
    {
        var plan = study.Plan;
        var panel = await study.ReadStageAsync(Stages.Findings, cancellation).Select(task => task.Result?.Findings?.Panel)
            .FirstOrDefaultAsync(found => found is not null, cancellation);

        // A run that did not look for shocks leaves none of its own periods as news.
        var known = lastGood is not var (before, old) ? null
            : old.Findings is null ? old.Periods.Select(period => period.Label)
            : before.Shocks;
        foreach (var (period, turbulence) in plan.Periods.Zip(panel?.Periods ?? []).Where(period => period.Second.Shock))
        {
            run.Shocks.Add(period.Label);
            if (known?.Contains(period.Label) == false)
            {
                var entities = turbulence.Entities.Take(EntitiesNamed)
                    .Select(mover => plan.RowLabels.Concat(plan.ColumnLabels).ElementAt(mover.Entity));
                var shock = new RunShock { Period = period.Label, Turbulence = turbulence.Value, Usual = turbulence.Usual };
                shock.Entities.AddRange(entities);
                run.NewShocks.Add(shock);
            }
        }
    }

    /// <summary>Such as "2008Q2 (3.1 times the usual turbulence, led by 'A' and 'B')".</summary>
    public static string Describe(IEnumerable<RunShock> shocks) => Phrase.List(shocks.Select(shock =>
        FormattableString.Invariant($"{shock.Period} ({shock.Turbulence / shock.Usual:F1} times the usual turbulence")
        + (shock.Entities.Count > 0 ? $", led by {Phrase.Labels(shock.Entities)})" : ")")));
}
