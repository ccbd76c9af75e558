using System.Text.Json;
using SignedOT.Protocol;
using SignedOT.Reporting.Stress;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Contagion over time, the most dangerous and the most exposed entities, and one scenario round by round.</summary>
internal sealed class StressSection(StudyResults results, StressHistory history) : Section(results, "stress", "Who carries the risk")
{
    // Over all tests. Each is a few kilobytes of the page.
    private const int MostFrames = 600;

    private readonly HashSet<int> _detailed = Detailed(history);

    public override IEnumerable<Finding> Findings => !history.IsEmpty && new StressVerdict(Plan, history) is var verdict
        ? [new Finding("Who carries the risk?", verdict.Answer, verdict.Details)]
        : [];

    public override void WriteText(Markup html)
    {
        foreach (var warning in history.Warnings)
        {
            html.Add($"""<ul class="cautions"><li><b>Warning.</b> {warning}</li></ul>""");
        }

        if (history.IsEmpty)
        {
            html.Paragraph("The stress test has no results.");
            return;
        }

        var stress = Plan.Stress;
        html.Paragraph("A loss spreads from debtors to those who lent to them. Losses are shares of all entities' capital, and leave "
            + $"out the failed entity's own. The estimate is that of the reference {Plan.References[history.Reference].Name}. It spreads "
            + "each entity's lending over every borrower, which can hide the risk in a sparse true network. "
            + (stress.Draws == 0
                ? "To see how much, set stress.draws in the study."
                : $"So the shaded range holds the middle {Wording.Percent(stress.Level)} of {Wording.Count(stress.Draws, "network")} drawn "
                    + $"with the same totals and {Wording.Percent(stress.Density)} of the possible links. The estimate, and the truth, "
                    + "can lie outside it.")
            + (stress.Models.Count * stress.Shocks.Count > StressHistory.MostTests
                ? $" Only the first {StressHistory.MostTests} tests are shown; the stress table has them all."
                : "")
            + (_detailed.Count < history.Tests[0].Frames.Count ? " To keep the page small, only some dates can be picked." : ""));
        html.Add($"""
            <div class="controls sticky"><label>Test <select id="stress-test"></select></label>
            <label>Date <select id="stress-date"></select></label></div><p id="stress-model"></p>
            """);
        if (history.Tests[0].Frames.Count > 1)
        {
            Pair("stress-worst", "stress-typical");
        }

        Pair("stress-dangerous", "stress-exposed");
        Pair("stress-rounds", "stress-spread");

        void Pair(string left, string right)
        {
            html.Add($"""<div class="pair">""");
            html.Chart(left, "");
            html.Chart(right, "");
            html.Add($"</div>");
        }
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumber("level", Plan.Stress.Level);
        json.WriteBoolean("dated", !Plan.SingleDate);
        json.WriteTexts("dates", history.Tests[0].Frames.Select(frame => Plan.DateLabel(frame.Date)));
        json.WriteNumbers("detailed", _detailed.Order().Select(position => (double)position));
        json.WriteObjects("tests", history.IsEmpty ? [] : history.Tests, each =>
        {
            json.WriteString("model", each.Test.Model.Name);
            json.WriteString("meaning", Meaning(each.Test.Model.Spec));
            json.WriteString("shock", each.Test.FailsEach ? null : each.Test.Shock.Name);
            json.WriteRows("worst", each.Frames.Select(frame => Numbers(frame.Worst)));
            json.WriteRows("typical", each.Frames.Select(frame => Numbers(frame.Typical)));
            json.WriteObjects("frames", _detailed.Order(), position => WriteFrame(json, each.Frames[position]));
        });
    }

    /// <returns>Positions among a test's frames: the worst, and an even spread back from the last.</returns>
    private static HashSet<int> Detailed(StressHistory history)
    {
        var frames = history.Tests[0].Frames;
        var step = 1 + (frames.Count * history.Tests.Count / MostFrames);
        var peak = frames.Index().OrderByDescending(frame => frame.Item.Worst.Estimate).Take(1).Select(frame => frame.Index);
        return [.. Enumerable.Range(0, frames.Count).Where(position => (frames.Count - 1 - position) % step == 0), .. peak];
    }

    private static string Meaning(StressModel model) => model.Kind switch
    {
        StressModelKind.Cascade => "A debtor pays in full until its capital is gone, and then "
            + (model.Recovery == 0 ? "nothing." : $"{Wording.Percent(model.Recovery)} of what it owes."),
        StressModelKind.LinearDebtrank =>
            "Claims on a debtor lose value in step with its capital, so losses spread before anyone defaults.",
        _ => "A debtor pays in full until its capital is gone, and then shares out what it has: "
            + $"{Wording.Percent(model.ExternalRecovery)} of its other assets, and {Wording.Percent(model.InterbankRecovery)} of what it "
            + "is paid.",
    };

    // Finer shares than these cannot be seen, and would only lengthen the page.
    private static double Rounded(double share) => Math.Round(share, 8);

    private static IEnumerable<double> Numbers(StressFigure figure) =>
        new[] { figure.Estimate, figure.Band.Low, figure.Band.High, figure.MaxEntropy, figure.Observed }.Select(Rounded);

    private void WriteFrame(Utf8JsonWriter json, StressFrame frame)
    {
        json.WriteBoolean("unstable", frame.IsUnstable);
        foreach (var (name, ranked) in new[] { ("dangerous", frame.Dangerous), ("exposed", frame.Exposed) })
        {
            json.WriteStartObject(name);
            json.WriteTexts("entities", ranked.Select(each => Plan.EntityName(each.Entity)));
            json.WriteRows("figures", ranked.Select(each => Numbers(each.Figure)));
            json.WriteEndObject();
        }

        var spread = frame.Spread;
        json.WriteString("failed", spread.HasFailed ? Plan.EntityName(spread.Failed) : null);
        json.WriteNumbers("loss", spread.Loss.Select(share => Rounded(share)));
        json.WriteNumbers("defaults", spread.Defaults.Select(count => (double)count));
        json.WriteTexts("hit", spread.Entities.Select(entity => Plan.EntityName(entity)));
        json.WriteRows("shares", spread.Shares.Select(share => Math.Round(share, 4)).Chunk(spread.Loss.Count));
    }
}
