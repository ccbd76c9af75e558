using SignedOT.Protocol;

namespace SignedOT.Reporting.Stress;

/// <summary>A stress test in sentences: its first model and shock at the last date, and then the rest. It needs a frame.</summary>
internal sealed class StressVerdict(Plan plan, StressHistory history)
{
    private const int Leaders = 3;
    private const int OthersShown = 3;

    private StressTest Test => history.Tests[0].Test;

    private List<StressFrame> Frames => history.Tests[0].Frames;

    private StressFrame Last => Frames[^1];

    public string Answer =>
        $"{(plan.SingleDate ? "Under" : $"In {plan.DateLabel(Last.Date)}, under")} {Test.Model.Name}, {Outcome(Test, Last)}.";

    public IEnumerable<string> Details =>
    [
        .. new[] { Range(), Ranks(), Truth(), Peak() }.OfType<string>(),
        .. history.Tests.Skip(1).Take(OthersShown).Select(each => $"Under {each.Test.Model.Name}, {Outcome(each.Test, each.Frames[^1])}."),
    ];

    private string Outcome(StressTest test, StressFrame frame)
    {
        var loss = $"{Wording.Percent(frame.Worst.Estimate)} of all capital";
        var falls = frame.Defaults == 0 ? "" : $", and bring down {Wording.Count(frame.Defaults, "entity", "entities")}";
        return !test.FailsEach
            ? $"the shock '{test.Shock.Name}' would cost {loss} ({Wording.Percent(frame.Typical.Estimate)} through contagion){falls}"
            : frame.IsUnstable ? $"the system is unstable: the failure of almost any borrower would cost up to {loss}"
            : frame.Dangerous.Count == 0 ? "no failure would cost the others anything"
            : $"the failure of {plan.EntityName(frame.Spread.Failed)} would do most harm: it would cost the others {loss}{falls}";
    }

    private string? Range() => Last.Worst.Band is { Low: >= 0 } band
        ? $"In {Wording.Percent(plan.Stress.Level)} of {Wording.Count(plan.Stress.Draws, "network")} drawn with the same totals, "
            + $"{(Test.FailsEach ? "the worst failure" : "it")} costs "
            + $"{string.Join(" to ", new[] { band.Low, band.High }.Select(Wording.Percent).Distinct())}."
        : null;

    private string? Ranks() => Last.IsUnstable || Last.Exposed.Count == 0 ? null
        : (Last.Dangerous.Count > 1 ? $"Next most dangerous: {Names(Last.Dangerous.Skip(1))}. " : "")
            + $"Most exposed: {Names(Last.Exposed)}.";

    private string? Peak() => Frames.MaxBy(frame => frame.Worst.Estimate) is { } peak && peak.Worst.Estimate > 1.1 * Last.Worst.Estimate
        ? $"The loss was highest in {plan.DateLabel(peak.Date)}, at {Wording.Percent(peak.Worst.Estimate)}."
        : null;

    private string? Truth() => Last.ObservedSpread is not { } spread ? null
        : "On the observed network " + (spread.HasFailed ? $"the worst failure is that of {plan.EntityName(spread.Failed)}, and " : "")
            + $"it costs {Wording.Percent(Last.Worst.Observed)}.";

    private string Names(IEnumerable<RankedEntity> entities) =>
        Wording.List(entities.Take(Leaders).Select(each => plan.EntityName(each.Entity)));
}
