using SignedOT.Protocol;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Says when the structure changed, and whether the observed flows bear that out.</summary>
internal static class ChangeFinding
{
    private const string Question = "When did the structure change?";
    private const double SlightDistance = 0.15;

    /// <returns>Null where change points were not looked for.</returns>
    public static Finding? Of(StudyResults results)
    {
        var plan = results.Plan;
        if (results.Estimate.Changes is not { } analysis)
        {
            return null;
        }

        if (!analysis.HasPValue)
        {
            return new Finding(Question, "There are too few periods to test for a change.", []);
        }

        var changes = analysis.InAnyOrder() is [_, ..] robust ? robust : [.. analysis.Changes];
        var answer = changes.Count == 0
            ? $"No change point was found: the strongest candidate has p = {analysis.PValue:G2}."
            : $"The estimate's structure changed in {plan.Describe([.. changes.Select(change => (change.Period, change.PValue))])}.";
        return new Finding(
            Question, answer, [.. Largest(plan, analysis, changes), .. InObservedFlows(results, changes), .. Limits(results)]);
    }

    private static IEnumerable<string> Largest(Plan plan, ChangeAnalysis analysis, List<ChangePoint> changes)
    {
        // The two ends of an episode are equally far from the calm around it, give or take noise, and its start is what matters.
        var farthest = changes.Select(change => change.Distance).DefaultIfEmpty().Max();
        if (changes.Find(change => change.Distance >= 0.8 * farthest) is not { } change)
        {
            var jump = analysis.Distances.MaxBy(step => step.Distance)!;
            yield return "The test looks for lasting change, and seldom marks a shock of one or two periods. The largest single step is " +
                $"into {plan.PeriodName(jump.Period)}: a distance of {Wording.Fixed(jump.Distance, 2)}, against a median of " +
                $"{Wording.Fixed(analysis.Distances.Select(step => step.Distance).Median(), 2)}.";
            yield break;
        }

        var shift = change.Bands[0];
        yield return $"From {plan.PeriodName(change.Period)}, {plan.DescribeBand(shift.Band)} went from " +
            $"{Wording.Percent(shift.Before)} to {Wording.Percent(shift.After)} of the power.";
        if (change.Distance < SlightDistance)
        {
            yield return $"That is a slight shift: a distance of {Wording.Fixed(change.Distance, 2)}, on a scale from 0 to 1.";
        }

        if (change.Entities.Count > 0)
        {
            var movers = change.Entities.Take(3).Select(entity => plan.EntityName(entity.Entity));
            yield return $"The flows of {Wording.List(movers)} account for more of it than any others.";
        }

        if (analysis.Reordering is { Reorderings: > 0 and var count })
        {
            var orders = $"{Wording.Count(count, "random order")} of the entities";
            yield return 2 * change.ReorderingsFound > count
                ? $"That change also shows in {change.ReorderingsFound} of {orders}."
                : $"That change rests on the order by {plan.Order()}: it shows in {change.ReorderingsFound} of {orders}.";
        }
        else
        {
            yield return $"Whether it rests on the order by {plan.Order()} was not checked: analysis.reorderings does that.";
        }
    }

    private static IEnumerable<string> InObservedFlows(StudyResults results, List<ChangePoint> changes)
    {
        if (results.Observed?.Changes is not { HasPValue: true } observed)
        {
            yield break;
        }

        var plan = results.Plan;
        yield return observed.Changes.Count == 0
            ? $"The observed flows show no change point (p = {observed.PValue:G2})."
            : $"The observed flows change in {plan.Describe(observed)}.";
        var unmatched = changes
            .Where(change => !observed.Changes.Any(other => Math.Abs(other.Period - change.Period) <= 1)).ToList();
        if (unmatched.Count > 0)
        {
            yield return $"So the estimate's {(unmatched.Count == 1 ? "change" : "changes")} in " +
                $"{Wording.List(unmatched.Select(change => plan.PeriodName(change.Period)), 4)} may come from the model.";
        }
        else if (changes.Count > 0)
        {
            yield return "So what the estimate finds is in the data too, to within a period.";
        }
    }

    private static IEnumerable<string> Limits(StudyResults results)
    {
        var periods = results.Plan.Periods.Select(period => period.Inputs).ToList();
        if (results.Plan.References[results.Chosen.Reference].Spec.Kind == ReferenceKind.Uniform
            && periods.All(period => !period.ForbidSelfFlows && Equals(period.Cost, periods[0].Cost)))
        {
            yield return "With the uniform reference and a cost that never varies, the totals move only the rows and columns bands, " +
                "so a change among pairs cannot be seen.";
        }
    }
}
