using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Coordinator.Schedules;

/// <summary>
/// Periods in which no solve converged. Data can pass every check and still have no estimate, as when their totals cannot be met,
/// and such a run must not take the place of the last good one.
/// </summary>
internal static class EmptyPeriods
{
    /// <summary>A gap that the schedule began with is let be, or one old period would fail every run.</summary>
    /// <returns>Why the run fails, or an empty text.</returns>
    public static async Task<string> FailureAsync(IStudyArchive study, IStudyArchive? lastGood, CancellationToken cancellation)
    {
        var empty = await FindAsync(study, cancellation);
        if (empty.Count == 0 || (lastGood is null && empty.Count < study.Plan.Periods.Count))
        {
            return "";
        }

        var lost = empty.Except(lastGood is null ? [] : await FindAsync(lastGood, cancellation)).ToList();
        return lost.Count == 0
            ? ""
            : $"There is no estimate for {Phrase.Labels(lost)}: the totals cannot be met, or no solve converged. "
                + $"`signedot export {study.Id} --out DIR` says which, and writes the other periods.";
    }

    private static async Task<List<string>> FindAsync(IStudyArchive study, CancellationToken cancellation)
    {
        var estimated = new bool[study.Plan.Periods.Count];
        await foreach (var task in study.ReadStageAsync(Stages.Solves, cancellation))
        {
            estimated[task.Label.Period] |= task.Result?.Solve?.Points.Any(point => point.Converged) ?? false;
        }

        return [.. study.Plan.Periods.Where((_, index) => !estimated[index]).Select(period => period.Label)];
    }
}
