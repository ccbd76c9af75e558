using System.Text.Json;
using SignedOT.Protocol;
using SignedOT.Reporting.Summaries;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Every setting beside the baselines, where there are observed flows to score them on.</summary>
internal sealed class AccuracySection(StudyResults results, SolveHistory history)
    : Section(results, "accuracy", "Accuracy beside the baselines")
{
    private const int MostSettings = 12;
    private const string Question = "How far can the estimate be trusted?";

    private readonly Scoreboard _board = new(results);

    public override IEnumerable<Finding> Findings =>
    [
        _board.HasScores && _board.Chosen.Scores[_board.JudgedWindow].Wape is { } wape
            ? new Finding(
                Question,
                $"Cell by cell, its errors add up to {Wording.Percent(wape)} of the observed flows, where guessing zero gives 100%.",
                [.. _board.Verdict(), .. Exposures(), .. ClosingSummary.ErrorBars(Results)])
        : Results.Intervals.ExpectedWape(Results.Chosen, ScoreWindow.Later) is { } expected
            ? new Finding(
                Question,
                $"The model expects its errors to add up to about {Wording.Percent(expected)} of the true flows, where guessing zero " +
                    "gives 100%.",
                ["That is its own account, with no observed flows to check it on. Read each flow with its error bar, under One entity."])
            : new Finding(
                Question,
                "Its accuracy cannot be measured here, because there are no observed flows to score it on.",
                [
                    "The estimate meets the totals, but so do many other matrices.",
                    Plan.Uncertainty is null ? "Add uncertainty: {level: 0.8} to the study for an error bar on every flow." : "",
                ]),
    ];

    private IEnumerable<Contender> Contenders => _board.Settings(MostSettings).Concat(_board.Baselines);

    public override void WriteText(Markup html)
    {
        if (!_board.HasScores)
        {
            html.Paragraph(
                "There is nothing to score against. If the true flows are known for some earlier periods, run a study with them as " +
                "data.flows. It scores every setting beside maximum entropy, and so shows which to use here.");
            return;
        }

        html.Paragraph(
            "WAPE is the sum of the errors' sizes over the sum of the observed flows' sizes: 0 is exact, and 1 is no better than " +
            "guessing zero. " +
            (Plan.Baselines.Count > 0 ? "The baselines are the field's usual methods, given the same totals and the same reference. "
            : Plan.Levels ? "The baselines were skipped with the rest of the analysis. "
            : "The baselines need levels, and this study has changes, so they were skipped. ") +
            (_board.Windows.Length > 1 ? $"The training periods are {Span(ScoreWindow.Training)}. " : "") +
            _board.Shortening(MostSettings));
        html.Add($"""<div class="pair">""");
        html.Chart("scores", $"Mean error, {Span(_board.Windows[_board.JudgedWindow])}");
        html.Chart("score-history", "Error period by period");
        html.Add($"</div>");
        var judged = _board.Windows.Length > 1 ? ", later" : "";
        html.Table(
            [
                "Setting or baseline", "Role", .. _board.Windows.Select(window => $"WAPE, {window.Name()}"),
                "Cosine" + judged, "Sign agreement" + judged, "Periods unconverged",
            ],
            Contenders.Select(IEnumerable<string> (contender) =>
            [
                contender.Name, _board.Role(contender), .. contender.Scores.Select(scores => Wording.Fixed(scores.Wape ?? double.NaN)),
                Wording.Fixed(contender.Scores[_board.JudgedWindow].Cosine ?? double.NaN),
                Wording.Fixed(contender.Scores[_board.JudgedWindow].SignAgreement ?? double.NaN), $"{contender.Scores[^1].Unconverged}",
            ]),
            numbersFrom: 2);
        WriteCoverage(html);
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteNumber("training", _board.Windows.Length > 1 ? Plan.TrainingPeriods : 0);
        json.WriteObjects("contenders", _board.HasScores ? Contenders : [], contender =>
        {
            json.WriteString("name", contender.Name);
            json.WriteString("role", _board.Role(contender));
            json.WriteNumberOrNull("wape", contender.Scores[_board.JudgedWindow].Wape ?? double.NaN);
            if (contender == _board.Chosen)
            {
                json.WriteNumbers(
                    "history", history.Points.Select(point => point?.Scores is { HasWape: true } scores ? scores.Wape : double.NaN));
            }
            else if (contender.Baseline is { } baseline && contender == _board.Baselines[0])
            {
                json.WriteNumbers("history", history.BaselineWapes[baseline]);
            }
        });
    }

    private IEnumerable<string> Exposures()
    {
        var (reference, window) = (Results.Chosen.Reference, _board.Windows[_board.JudgedWindow]);
        if (!Plan.SingleDate && Results.Levels.Estimate(reference, window).Wape is { } wape)
        {
            yield return Plan.References[reference].Learns() && Results.Levels.SideBySide(reference, window) is var (own, rival)
                ? $"The exposures have a WAPE of {Wording.Fixed(own)}, and maximum entropy's {Wording.Fixed(rival)}."
                : $"The exposures have a WAPE of {Wording.Fixed(wape)}.";
        }
    }

    private void WriteCoverage(Markup html)
    {
        var windows = _board.Windows.Select(window => (Window: window, Held: Results.Intervals.Coverage(Results.Chosen, window))).ToList();
        if (windows[^1].Held.All(share => share is null))
        {
            return;
        }

        html.Heading("Error bars");
        html.Paragraph(
            $"The share of the observed flows within their error bars should be near {Wording.Percent(Plan.Uncertainty.Level)}. " +
            "Pairs are ranked by what sizes alone would give them: the large hold half of that, the middling the next 40%, the small " +
            "the next 9.9%, and the least the rest. " + (windows.Count > 1
                ? "The bars were scaled to fit the training periods, so only the later ones test them."
                : "The bars come from the totals alone."));
        html.Table(
            ["Periods", .. IntervalScores.Classes.Select(kind => $"Held, {kind} pairs"), "WAPE the model expects"],
            windows.Select(IEnumerable<string> (each) =>
            [
                $"{Span(each.Window)} ({each.Window.Name()})", .. each.Held.Select(share => Wording.Percent(share ?? double.NaN)),
                Wording.Fixed(Results.Intervals.ExpectedWape(Results.Chosen, each.Window) ?? double.NaN),
            ]),
            numbersFrom: 1);
    }

    private string Span(ScoreWindow window)
    {
        var (first, last) = Plan.PeriodsOf(window);
        return Plan.Span(first, last);
    }
}
