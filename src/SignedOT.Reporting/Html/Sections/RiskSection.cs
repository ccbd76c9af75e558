using System.Text.Json;
using SignedOT.Protocol;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>The entities that carry most of the energy, and those whose default would do most harm.</summary>
internal sealed class RiskSection : Section
{
    private const string Question = "Who carries the risk?";
    private const int Shown = 12;
    private const int Leaders = 3;

    private readonly EntityMeans[] _estimate;
    private readonly EntityMeans[]? _observed;

    public RiskSection(StudyResults results)
        : base(results, "risk", results.Stress is null ? "Who carries the risk" : "Where the energy lies")
    {
        _estimate = Means(results.Estimate);
        _observed = Observed is null ? null : Means(Observed);
    }

    /// <summary>A stress test answers the question best, and then DebtRank. Energy is all that there is without capital.</summary>
    public override IEnumerable<Finding> Findings => HasStressTest ? [] : ByDebtRank is [var worst, ..]
        ? [new Finding(Question, Harm(worst), Plan.Stress is null ? ["To see who falls after whom, add 'stress:' to the study."] : [])]
        : Answers(Question);

    private bool HasStressTest => Results.Stress is { IsEmpty: false };

    private List<EntityMeans> ByDebtRank =>
        [.. _estimate.Where(entity => entity.DebtRank > 0).OrderByDescending(entity => entity.DebtRank).Take(Shown)];

    public override void WriteText(Markup html)
    {
        foreach (var finding in HasStressTest || ByDebtRank.Count > 0 ? Answers("Who moves most unlike the others?") : [])
        {
            html.Remark(finding);
        }

        html.Paragraph(
            "An entity's share of the energy is large when its flows are large and unlike those of its neighbours in the order; " +
            "a small neighbour of a giant gets some of the giant's. " +
            "Concentration runs from near 0, spread over many counterparties, to 1, all with one. " +
            (Plan.Analysis.Capital is null
                ? "DebtRank needs levels, and a capital column in the entities file, so it is not given. "
                : "DebtRank is the share of the system's value that the entity's default would distress. The estimate spreads lending " +
                    "over every counterparty, so its DebtRank can be far from that of a sparse true network. ") +
            "Every figure is a mean over the periods.");
        html.Add($"""<div class="pair">""");
        html.Chart("energy-share", "Share of the system's energy");
        if (ByDebtRank.Count > 0)
        {
            html.Chart("debt-rank", "DebtRank");
        }

        html.Add($"</div>");
        var unit = Plan.Unit == "" ? "" : $" ({Plan.Unit})";
        var largest = _estimate.Max(entity => Math.Max(entity.GrossOut, entity.GrossIn));
        html.Table(
            [
                "Entity", "Energy share", $"Gross out{unit}", $"Gross in{unit}", $"Out less in{unit}",
                "Concentration out", "Concentration in",
            ],
            ByEnergy(_estimate).Take(Shown).Select(entity => new[]
            {
                Plan.EntityName(entity.Entity), Wording.Percent(entity.EnergyShare), Wording.InColumn(entity.GrossOut, largest),
                Wording.InColumn(entity.GrossIn, largest), Wording.InColumn(entity.Net, largest),
                Wording.Fixed(entity.ConcentrationOut, 2), Wording.Fixed(entity.ConcentrationIn, 2),
            }),
            numbersFrom: 1);
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        WriteBars(json, "energy", [.. ByEnergy(_estimate).Take(Shown)], entity => entity.EnergyShare);
        WriteBars(json, "debtRank", ByDebtRank, entity => entity.DebtRank);
    }

    private void WriteBars(Utf8JsonWriter json, string name, List<EntityMeans> entities, Func<EntityMeans, double> value)
    {
        json.WriteStartObject(name);
        json.WriteTexts("entities", entities.Select(entity => Plan.EntityName(entity.Entity)));
        json.WriteRows(
            "sources",
            new[] { _estimate, _observed }.OfType<EntityMeans[]>().Select(all => entities.Select(entity => value(all[entity.Entity]))));
        json.WriteEndObject();
    }

    private IEnumerable<Finding> Answers(string question) => ByEnergy(_estimate).Take(Leaders).ToList() is [_, ..] leaders
        ? [new Finding(question, $"{Carry(leaders)}, on average over the periods.", Details(leaders))]
        : [];

    private IEnumerable<string> Details(List<EntityMeans> leaders)
    {
        if (_estimate.Where(entity => Plan.IsOutside(entity.Entity)).Sum(entity => entity.EnergyShare) is >= 0.01 and var outside)
        {
            yield return $"Another {Wording.Percent(outside)} lies with (outside), which stands for whatever the " +
                "panel's totals leave unmatched.";
        }

        var bystanders = Institutions(_estimate).Where(entity => entity.OwesEnergyToNeighbour && entity.EnergyShare >= 0.01).ToList();
        if (bystanders.Count > 0)
        {
            yield return $"{Carry(bystanders)} with hardly any flow, only by standing next to a giant in the order, and " +
                $"{(bystanders.Count == 1 ? "is" : "are")} left out of the ranking.";
        }

        if (_observed is not null && ByEnergy(_observed).Take(Leaders).ToList() is [_, ..] actual)
        {
            yield return actual.Select(entity => entity.Entity).ToHashSet().SetEquals(leaders.Select(entity => entity.Entity))
                ? $"The same entities lead in the observed flows, with {Wording.Percent(actual.Sum(entity => entity.EnergyShare))}."
                : $"In the observed flows, {Carry(actual)}.";
        }
    }

    private string Harm(EntityMeans worst) => $"By DebtRank, a default of {Plan.EntityName(worst.Entity)} would do most harm, " +
        $"distressing {Wording.Percent(worst.DebtRank)} of the system's value on average over the periods.";

    private string Carry(List<EntityMeans> entities) =>
        $"{Wording.List(entities.Select(entity => Plan.EntityName(entity.Entity)))} {(entities.Count == 1 ? "carries" : "carry")} " +
        $"{Wording.Percent(entities.Sum(entity => entity.EnergyShare))} of the energy";

    private IEnumerable<EntityMeans> Institutions(EntityMeans[] entities) => entities.Where(entity => !Plan.IsOutside(entity.Entity));

    private IEnumerable<EntityMeans> ByEnergy(EntityMeans[] entities) => Institutions(entities)
        .Where(entity => entity is { EnergyShare: > 0, OwesEnergyToNeighbour: false }).OrderByDescending(entity => entity.EnergyShare);

    private EntityMeans[] Means(Series series)
    {
        var periods = series.Analysed.Count();
        var withEnergy = series.Analysed.Count(period => period.Entities.Any(entity => entity.HasEnergyShare));
        var history = series.Analysed.SelectMany(period => period.Entities).ToLookup(entity => entity.Entity);
        var gross = series.Analysed.Average(period => period.Gross());
        return
        [
            .. Enumerable.Range(0, Plan.EntityCount())
                .Select(entity => new EntityMeans(entity, history[entity], periods, withEnergy, gross)),
        ];
    }

    /// <summary>An absent entity counts as zero in flows and shares, so that the means still add up.</summary>
    private sealed class EntityMeans(int entity, IEnumerable<EntityStatistics> history, int periods, int periodsWithEnergy, double gross)
    {
        public int Entity => entity;

        public double EnergyShare { get; } = history.Sum(period => period.EnergyShare) / periodsWithEnergy;

        public double DebtRank { get; } = history.Where(period => period.HasDebtRank).Select(period => period.DebtRank).Mean();

        public double GrossOut => history.Sum(period => period.GrossOut) / periods;

        public double GrossIn => history.Sum(period => period.GrossIn) / periods;

        /// <summary>Energy measures contrast, so the smallest bank gets much of it when <c>(outside)</c> comes next in the order.</summary>
        public bool OwesEnergyToNeighbour => (GrossOut + GrossIn) / (2 * gross) < EnergyShare / 100;

        public double Net => history.Sum(period => period.NetOut - period.NetIn) / periods;

        public double ConcentrationOut =>
            history.Where(period => period.HasConcentrationOut).Select(period => period.ConcentrationOut).Mean();

        public double ConcentrationIn => history.Where(period => period.HasConcentrationIn).Select(period => period.ConcentrationIn).Mean();
    }
}
