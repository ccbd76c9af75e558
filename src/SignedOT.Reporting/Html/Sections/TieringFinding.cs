using SignedOT.Protocol;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Says whether the periphery deals through the core, where there are flows to tell that from.</summary>
internal static class TieringFinding
{
    private const string Question = "Is the market tiered?";

    /// <returns>Null where the test has not run, or had too few entities.</returns>
    public static Finding? Of(StudyResults results)
    {
        var plan = results.Plan;
        if (!plan.HasObservedFlows())
        {
            return new Finding(Question, "The totals do not tell.", [WhyNot(results), "Observed flows, as data.flows, would settle it."]);
        }

        var tested = results.Tiering.OfType<TieringResult>().ToList();
        if (tested.Count == 0)
        {
            return null;
        }

        var passed = tested.FindAll(period => period.PValue <= plan.Analysis.Level);
        var often = $"{passed.Count:N0} of {Wording.Count(tested.Count, "period")}";
        var shortfall = plan.TwoSided
            ? "the periphery of small rows and small columns holds less than their sizes would give it"
            : "the periphery deals with itself less than its sizes would have it";
        var (answer, found) = 2 * passed.Count > tested.Count ? ($"Yes: in {often} {shortfall}.", true)
            : BeyondChance(passed.Count, tested.Count, plan.Analysis.Level) ? ($"At times: in {often} {shortfall}.", true)
            : ($"No sign of it: the test passes in {often}, which chance could give.", false);
        return new Finding(
            Question,
            answer,
            [
                .. found ? Describe(plan, passed) : ["The smaller entities deal with each other about as their sizes would have it."],
                "This is from the observed flows: the totals do not tell.",
            ]);
    }

    // Three deviations above the count that a market with no tiers would give.
    private static bool BeyondChance(int passed, int tested, double level) =>
        passed > (level * tested) + (3 * Math.Sqrt(tested * level * (1 - level)));

    private static string WhyNot(StudyResults results) =>
        "Tiering means that small entities deal through a core, and not with each other. A market with tiers and one without can have " +
        "the same totals, so " + results.Plan.References[results.Chosen.Reference] switch
        {
            { Spec.Kind: ReferenceKind.Benchmark } => "any tiers in the estimate are those of its benchmark.",
            { Spec.Kind: ReferenceKind.Gravity } => "any tiers in the estimate come from its distances.",
            { Learning.Periods: > 0 } => "even a learned pattern misses most tiered markets, and the estimate is not tested.",
            _ => "the estimate is not tested for it.",
        };

    private static IEnumerable<string> Describe(Plan plan, List<TieringResult> passed)
    {
        var ratio = passed.Select(period => period.Flow / period.Expected).Median();
        var size = (long)passed.Select(period => (double)period.Core.Count).Median();
        yield return $"Its flow is then typically {Wording.Percent(ratio)} of what sizes give, around a core of {size:N0}.";
        var steady = passed.SelectMany(period => period.Core).CountBy(entity => entity).Where(member => 2 * member.Value > passed.Count)
            .OrderByDescending(member => member.Value).Select(member => plan.EntityName(member.Key)).ToList();
        if (steady.Count > 0)
        {
            yield return $"{Wording.List(steady)} {(steady.Count == 1 ? "is" : "are")} {(passed.Count > 1 ? "usually " : "")}in it.";
        }
    }
}
