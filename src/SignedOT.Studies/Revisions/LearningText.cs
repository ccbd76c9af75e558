using Google.Protobuf;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Studies.Revisions;

/// <summary>What new totals do to a learned reference, in words.</summary>
internal static class LearningText
{
    /// <summary>One sentence for each learned reference.</summary>
    public static IEnumerable<string> Sentences(Plan plan) =>
        from reference in plan.References
        let learning = reference.Learning
        where learning is not null
        let name = Phrase.Quote(reference.Name)
        select !reference.Learns() ? $"{name} stays at its start."
            : $"{name} learns from {plan.Periods[learning.FirstPeriod].Label} to "
                + $"{plan.Periods[learning.FirstPeriod + learning.Periods - 1].Label}. "
                + (learning.Frozen
                    ? "A later period leaves its pattern alone, and is solved by itself."
                    : "A new period changes its pattern, and with it every period; an 'until' in the past holds it still.");

    /// <summary>Why a pattern that an earlier study learned under the same name no longer serves.</summary>
    public static IEnumerable<string> Relearned(Plan before, Plan after) =>
        from pair in Pairs(before, after)
        where !pair.Kept
        let name = Phrase.Quote(pair.Now.Name)
        select Settings(pair.Old.Learning) != Settings(pair.Now.Learning) ? $"the reference {name} is learned in another way"
            : Totals(before, pair.Old).SequenceEqual(Totals(after, pair.Now)) ? $"the start of the reference {name} changed"
            : pair.Now.Learning?.Until is "" ? $"the reference {name} has no 'until', so it was learned again from the new totals"
            : $"the totals that the reference {name} learns from, up to {pair.Now.Learning?.Until}, changed";

    /// <summary>The references whose pattern is the earlier study's.</summary>
    public static IEnumerable<string> Kept(Plan before, Plan after) =>
        Pairs(before, after).Where(pair => pair.Kept).Select(pair => pair.Now.Name);

    private static IEnumerable<ByteString> Totals(Plan plan, NamedReference reference) =>
        plan.Periods.Skip(reference.Learning.FirstPeriod).Take(reference.Learning.Periods).Select(period => period.Inputs.Data);

    private static (double, string, ulong)? Settings(Learning? learning) =>
        learning is null ? null : (learning.Strength, learning.Until, learning.Seed);

    private static IEnumerable<(NamedReference Old, NamedReference Now, bool Kept)> Pairs(Plan before, Plan after) =>
        from old in before.References
        join now in after.References on old.Name equals now.Name
        where old.Spec.Equals(now.Spec) && (old.Learns() || now.Learns())
        select (old, now, old.Learns() && now.Learns() && old.Learning.Strength == now.Learning.Strength
            && LearningStage.Task(before, old, 0).Equals(LearningStage.Task(after, now, 0)));
}
