using System.Text.Json;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Tiering, the best core over time, and the fit of the study's own templates.</summary>
internal sealed class CoreSection(StudyResults results) : Section(results, "core", "Tiers and the core")
{
    private const int MembersShown = 20;

    public override IEnumerable<Finding> Findings => TieringFinding.Of(Results) is { } finding ? [finding] : [];

    private double Level => Plan.Analysis.Level;

    public override void WriteText(Markup html)
    {
        if (Results.Tiering.Any(period => period is not null))
        {
            html.Paragraph(
                "In a tiered market the periphery deals through the core, and not with itself. Each period's observed flow among the " +
                "periphery is set against what the entities' sizes alone would give, at the cut where it falls furthest short. Some cut " +
                "nearly always falls short, so it counts only where markets drawn with the same sizes seldom do as much.");
            html.Chart("tiering", "Observed flow among the periphery, with a filled dot where the test finds tiering");
        }

        html.Heading("Where the flows gather");
        html.Remark(BestCore());
        html.Paragraph(
            "In each period the best core is searched for: entities with large flows among themselves, smaller ones with the rest, " +
            "and little among the rest. Its fit is the correlation between that pattern and the sizes of the flows. Some split always " +
            $"fits best, so a core counts only where a permutation test gives p ≤ {Level:G}.");
        foreach (var (position, (name, _)) in Sources.Index().Where(_ => Members().Count > 0))
        {
            html.Chart($"members-{position}", $"{name}: the most frequent members, dark where the core passes the test and pale where not");
        }

        html.Add($"""<div class="pair">""");
        html.Chart("core-fit", "Fit of the best core, with a filled dot where it passes the test");
        html.Chart("core-size", "Size of the best core");
        html.Add($"</div>");
        html.Heading("Templates");
        html.Table(
            ["Template", "Flows", "Mean correlation with |F|", "Periods that pass", "Mean correlation with F", "Periods that pass"],
            from template in Plan.TemplateNames().Index()
            from source in Sources
            let fits = source.Series.Analysed.Select(period => period.Fits().ElementAt(template.Index)).ToList()
            select (IEnumerable<string>)
                [template.Item, source.Name, .. Cells(fits.Select(fit => fit?.Absolute)), .. Cells(fits.Select(fit => fit?.Signed))],
            numbersFrom: 2);
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        var members = Members();
        json.WriteStartObject("tiering");
        json.WriteNumbers("ratios", Results.Tiering.Select(period => Math.Round(period?.Flow / period?.Expected ?? double.NaN, 4)));
        json.WriteString("passes", string.Concat(Results.Tiering.Select(period => period?.PValue <= Level ? '1' : '0')));
        json.WriteEndObject();
        json.WriteTexts("members", members.Select(Plan.EntityName));
        json.WriteObjects("sources", Sources, source =>
        {
            var periods = source.Series.Periods;
            json.WriteString("name", source.Name);
            json.WriteNumbers("fit", periods.Select(period => Math.Round(period?.CoreFit?.Absolute?.Value ?? double.NaN, 4)));
            json.WriteNumbers("size", periods.Select(period => period?.Core.Count ?? double.NaN));
            json.WriteString("passes", Flags(periods, period => Passes(period.CoreFit?.Absolute)));
            json.WriteTexts("membership", members.Select(member => Flags(periods, period => period.Core.Contains(member))));
        });
    }

    private static string Flags(PeriodAnalysis?[] periods, Func<PeriodAnalysis, bool> holds) =>
        string.Concat(periods.Select(period => period is not null && holds(period) ? '1' : '0'));

    private static IEnumerable<(int Entity, int Periods)> Frequencies(IEnumerable<PeriodAnalysis> periods) => periods
        .SelectMany(period => period.Core).CountBy(entity => entity)
        .Select(member => (Entity: member.Key, Periods: member.Value)).OrderByDescending(member => member.Periods);

    private List<int> Members() =>
        [.. Frequencies(Sources.SelectMany(source => source.Series.Analysed)).Take(MembersShown).Select(member => member.Entity)];

    private bool Passes(Correlation? correlation) => correlation?.PValue <= Level;

    private IEnumerable<PeriodAnalysis> WithCore(Series series) => series.Analysed.Where(period => Passes(period.CoreFit?.Absolute));

    private int Significant(Series series) => WithCore(series).Count();

    private string HowOften(Series series) => $"{Significant(series):N0} of {Wording.Count(series.Analysed.Count(), "period")}";

    private long TypicalSize(Series series) => (long)WithCore(series).Select(period => (double)period.Core.Count).DefaultIfEmpty().Median();

    private List<string> Steady(Series series) =>
    [
        .. Frequencies(WithCore(series)).Where(member => 2 * member.Periods > Significant(series))
            .Select(member => Plan.EntityName(member.Entity)),
    ];

    private Finding BestCore()
    {
        var (significant, periods) = (Significant(Results.Estimate), Results.Estimate.Analysed.Count());
        var size = Wording.Count(TypicalSize(Results.Estimate), "entity", "entities");
        var often = HowOften(Results.Estimate);
        var answer = 2 * significant > periods ? $"The estimate has a core, typically of {size}, in {often}."
            : significant > 2 * Level * periods ? $"Only at times: the estimate has a core in {often}."
            : $"No clear core: one passes the test in {often}, which chance could give.";
        return new Finding("Do they gather on a core?", answer, Details());
    }

    private IEnumerable<string> Details()
    {
        if (Significant(Results.Estimate) > 1)
        {
            yield return Steady(Results.Estimate) is [_, ..] steady
                ? $"{Wording.List(steady)} {(steady.Count == 1 ? "is" : "are")} in it more often than not."
                : "No entity is in it more often than not.";
            var ever = Frequencies(WithCore(Results.Estimate)).Select(member => Plan.EntityName(member.Entity)).ToList();
            if (ever.Count > Steady(Results.Estimate).Count && 2 * ever.Count <= Plan.EntityCount())
            {
                yield return $"Only {ever.Count:N0} entities are ever in it: {Wording.List(ever, 7)}.";
            }
        }

        if (Observed is { } observed)
        {
            var usual = Significant(observed) > 1 ? Steady(observed) : [];
            var members = usual.Count > 1 && usual.ToHashSet().SetEquals(Steady(Results.Estimate))
                ? "the same members"
                : Wording.List(usual);
            yield return $"The observed flows have a core in {HowOften(observed)}{(usual.Count > 0 ? $", usually with {members}" : "")}.";
        }

        if (Significant(Results.Estimate) > 0)
        {
            yield return "Unequal sizes are enough for such a core, so it is no sign of tiering.";
        }
    }

    private string[] Cells(IEnumerable<Correlation?> periods)
    {
        var correlations = periods.OfType<Correlation>().ToList();
        return [Wording.Fixed(correlations.Select(fit => fit.Value).Mean(), 2), $"{correlations.Count(Passes)} of {correlations.Count}"];
    }
}
