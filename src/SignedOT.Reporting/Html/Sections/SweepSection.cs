using System.Text.Json;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>How the estimate depends on epsilon, and on the generator and reference.</summary>
internal sealed class SweepSection(StudyResults results, SolveHistory history)
    : Section(results, "sweep", "The effect of ε and of each generator")
{
    private const int MostPairs = 20;
    private const int MostEpsilons = 200;

    private int PairCount => Plan.Generators.Count * Plan.References.Count;

    private bool DrawsEpsilon => Plan.HasCost() && Plan.Settings.Epsilons.Count > 1;

    /// <summary>Each generator and reference at the chosen epsilon, the chosen one first.</summary>
    private IEnumerable<Setting> Pairs =>
        Setting.All(Plan).Where(setting => setting.Epsilon == Results.Chosen.Epsilon).Prepend(Results.Chosen).Distinct().Take(MostPairs);

    public override void WriteText(Markup html)
    {
        var epsilon = Wording.Number(Plan.Settings.Epsilons[Results.Chosen.Epsilon]);
        html.Paragraph(
            !Plan.HasCost() ? "This study has no cost, so ε changes no flow: the totals, the generator and the reference decide them."
            : !DrawsEpsilon ? $"This study has the single value ε = {epsilon}. List more under sweep.epsilon to see its effect."
            : "A small ε lets the cost drive large offsetting flows. As ε grows, the estimate settles on the smoothest flows that meet " +
                "the totals. Each line is a generator / reference, averaged over the periods.");
        if (DrawsEpsilon)
        {
            html.Add($"""<div class="pair">""");
            html.Chart("epsilon-gross", "Gross flow against ε");
            html.Chart("epsilon-other", Plan.HasObservedFlows() ? "Error against ε" : "Energy against ε");
            html.Add($"</div>");
        }

        var gross = Pairs.Select(setting => history.Means(setting).Gross).Where(double.IsFinite).ToList();
        html.Paragraph(
            (gross.Count < 2
                ? "There is one generator and reference to show. List more under sweep to see how much the findings depend on them."
                : $"Across generators and references{(DrawsEpsilon ? $" at ε = {epsilon}" : "")}, the mean gross flow runs from " +
                    $"{Plan.Amount(gross.Min())} to {Plan.Amount(gross.Max())}. Where the bars below differ, the finding comes from the " +
                    "model and not from the totals.") +
            (PairCount > MostPairs ? $" {MostPairs} of the {PairCount:N0} combinations are drawn; solves and bands have them all." : ""));
        html.Chart("generator-bands", "Each band's mean share of the power, by generator / reference");
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        var grid = Plan.Settings.Epsilons;
        var step = (grid.Count + MostEpsilons - 1) / MostEpsilons;
        var epsilons = Enumerable.Range(0, grid.Count).OrderBy(k => grid[k]).Where((_, rank) => rank % step == 0).ToList();
        json.WriteBoolean("relative", Plan.Settings.RelativeEpsilon);
        json.WriteBoolean("scored", Plan.HasObservedFlows());
        json.WriteNumbers("epsilons", epsilons.Select(k => grid[k]));
        json.WriteObjects("pairs", Pairs, pair =>
        {
            var settings = epsilons.Select(epsilon => pair with { Epsilon = epsilon }).ToList();
            json.WriteString("name", Plan.Describe(pair.Generator, pair.Reference));
            json.WriteNumbers("shares", history.MeanShares(pair.Generator, pair.Reference));
            json.WriteNumbers("gross", settings.Select(setting => history.Means(setting).Gross));
            json.WriteNumbers("energy", settings.Select(setting => history.Means(setting).Energy));
            json.WriteNumbers("wape", settings.Select(setting => Results.Validation.Scores(setting, ScoreWindow.All).Wape ?? double.NaN));
        });
        json.WriteNumbers("observed", Observed?.MeanShares() ?? []);
    }
}
