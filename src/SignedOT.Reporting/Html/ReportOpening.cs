using SignedOT.Protocol;
using SignedOT.Reporting.Html.Sections;

namespace SignedOT.Reporting.Html;

/// <summary>The top of the report: what was studied, any warning or repair, and the findings.</summary>
internal static class ReportOpening
{
    private const int MostCautions = 50;

    public static void Write(Markup html, StudyResults results, IReadOnlyList<Section> sections)
    {
        var plan = results.Plan;
        html.Add($"""<header><p class="kicker">Signed flows estimated from totals</p><h1>{plan.Name}</h1>""");
        html.Paragraph($"{Scope(plan)} {results.Tally.Headline()}");
        html.Add($"<p>The findings are for the generator <b>{plan.Generators[results.Chosen.Generator].Name}</b>, the reference");
        html.Add($"<b>{plan.References[results.Chosen.Reference].Name}</b> and ε =");
        html.Add($"{Wording.Number(plan.Settings.Epsilons[results.Chosen.Epsilon])}{WhyChosen(results)}.</p></header>");

        html.Add($"""<section id="findings"><h2>Findings</h2>""");
        WriteCautions(html, results);
        var findings = sections.SelectMany(section => section.Findings, (section, finding) => (section.Id, finding))
            .OrderByDescending(each => each.finding.IsCaution).ToList();
        html.Add($"<dl>");
        foreach (var (id, finding) in findings)
        {
            html.Add($"""<div><dt><a href="#{id}">{finding.Question}</a></dt>""");
            html.Add($"<dd><strong>{finding.Answer}</strong> {string.Join(' ', finding.Details)}</dd></div>");
        }

        html.Add($"</dl>");
        if (!sections.OfType<CouplingSection>().Any())
        {
            html.Paragraph($"This setting converged in no period, so there is nothing{(findings.Count > 0 ? " else" : "")} to report. " +
                "The solves table shows how each ended.");
        }
        else if (!results.Estimate.Analysed.Any())
        {
            html.Paragraph($"Shocks, change{(plan.Stress is null ? ", tiering and risk" : " and tiering")} are not given: " +
                (plan.Analysis is null ? "the study was run with --no-analysis." : "their tasks have not finished."));
        }
        else if (plan.Findings is null)
        {
            html.Paragraph("An earlier version ran this study. Run it again for the tests of shocks, co-movement and tiering.");
        }

        if (findings.Count > 0)
        {
            html.Add($"""
                <p class="terms">A small <b>p</b> means that chance seldom gives so strong a result. <b>Power</b> is the sum of the squared
                flows, and a <b>band</b> is its part at one scale. <b>Energy</b> is power with more weight on local patterns.</p>
                """);
        }

        html.Add($"<noscript><p>The charts below need JavaScript.</p></noscript></section><nav>");
        foreach (var section in sections)
        {
            html.Add($"""<a href="#{section.Id}">{section.Title}</a>""");
        }

        html.Add($"</nav>");
    }

    private static string Scope(Plan plan)
    {
        var outside = plan.HasOutside ? 1 : 0;
        var entities = plan.TwoSided
            ? $"{Wording.Count(plan.RowLabels.Count - outside, "row")} and {Wording.Count(plan.ColumnLabels.Count - outside, "column")}"
            : Wording.Count(plan.RowLabels.Count - outside, "entity", "entities");
        return $"{entities} over {Wording.Count(plan.Periods.Count, "period")}, {plan.Span(0, plan.Periods.Count - 1)}.";
    }

    private static string WhyChosen(StudyResults results) =>
        results.Plan.SolveCount() == results.Plan.Periods.Count ? ""
        : results.Validation.Picked is not null ? ", which validation chose"
        : results.Plan.Analysis?.Settings.Count > 0 ? ", which the study names"
        : ", the first setting of the sweep";

    private static void WriteCautions(Markup html, StudyResults results)
    {
        List<(string Kind, string Text)> cautions =
        [
            .. results.Tally.Warnings().Concat(results.Plan.NoticesOf(NoticeKind.Warning)).Select(text => ("Warning", text)),
            .. results.Plan.NoticesOf(NoticeKind.Repair).Select(text => ("Repair", text)),
        ];
        if (cautions.Count == 0)
        {
            return;
        }

        html.Add($"""<ul class="cautions">""");
        foreach (var (kind, text) in cautions.Take(MostCautions))
        {
            html.Add($"<li><b>{kind}.</b> {text}</li>");
        }

        if (cautions.Count > MostCautions)
        {
            html.Add($"<li>{Wording.Count(cautions.Count - MostCautions, "more is", "more are")} listed in manifest.json.</li>");
        }

        html.Add($"</ul>");
    }
}
