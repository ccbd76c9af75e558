using System.Globalization;
using Google.Protobuf.Collections;
using SignedOT.Protocol;

namespace SignedOT.Studies.Revisions;

/// <summary>How a study differs from an earlier one, in sentences.</summary>
internal static class ChangesText
{
    public static IEnumerable<string> Sentences(this StudyChanges changes)
    {
        if (changes.FullSolveReasons.Count > 0)
        {
            yield return $"Every period must be solved again: {string.Join("; ", changes.FullSolveReasons)}.";
        }

        foreach (var (verb, periods) in new[] { ("Added", changes.AddedPeriods), ("Removed", changes.RemovedPeriods) })
        {
            if (periods.Count > 0)
            {
                yield return $"{verb}: {Periods(periods)}.";
            }
        }

        if (changes is { KeptPatterns.Count: > 0, FullSolveReasons.Count: 0 })
        {
            yield return $"The learned pattern of {Phrase.Labels(changes.KeptPatterns)} is unchanged.";
        }

        if (changes.RevisedPeriods.Count > changes.Revisions.Count)
        {
            yield return $"Revised: {Periods(changes.RevisedPeriods)}.";
        }

        foreach (var revision in changes.FullSolveReasons.Count == 0 ? changes.Revisions : [])
        {
            yield return Describe(revision);
        }
    }

    private static string Periods(RepeatedField<string> periods) =>
        periods.Count <= 5 ? Phrase.List(periods) : $"{Phrase.Count(periods.Count, "period")} between {periods[0]} and {periods[^1]}";

    private static string Describe(PeriodRevision revision)
    {
        var others = revision.OtherInputs.Count > 0 ? $"the {Phrase.List(revision.OtherInputs)} changed" : null;
        var totals = revision.Largest is not { } total ? null
            : (revision.TotalsChanged > 1 ? $"{Phrase.Count(revision.TotalsChanged, "total")} changed, and most of all " : "")
                + $"the total {(total.Incoming ? "into" : "out of")} {Phrase.Quote(total.Entity)}{(total.AtStart ? " at the start" : "")} "
                + $"went {Move(total.Before, total.After)}";
        var estimate = revision.HasGrossBefore && revision.GrossBefore != revision.GrossAfter
            ? $" The estimate's gross flow went {Move(revision.GrossBefore, revision.GrossAfter)}."
            : "";
        var inputs = new[] { totals, others }.OfType<string>().DefaultIfEmpty("the entities changed");
        return $"Revised {revision.Period}: {string.Join("; ", inputs)}.{estimate}";
    }

    // With every digit, where rounding would hide the difference.
    private static string Move(double before, double after) => Phrase.Number(before) == Phrase.Number(after)
        ? string.Create(CultureInfo.InvariantCulture, $"from {before} to {after}")
        : $"from {Phrase.Number(before)} to {Phrase.Number(after)}";
}
