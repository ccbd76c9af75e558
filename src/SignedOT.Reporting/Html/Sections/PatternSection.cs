using System.Text.Json;
using SignedOT.Computation.Learning;
using SignedOT.Protocol;
using SignedOT.Studies.Planning;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>What a learned reference found: which pairs deal more, or less, than their sizes suggest.</summary>
internal sealed class PatternSection(StudyResults results, StudyMatrices matrices, int reference)
    : Section(results, "pattern", "Who deals with whom")
{
    private const string Question = "Who deals with whom?";
    private const int PairsListed = 8;

    /// <summary>A pair is named only if it is further than this factor from what sizes give.</summary>
    private const double Notable = 1.25;

    private const double LeastGain = 0.02;

    private List<LearnedPair> _pairs = [];

    public override IEnumerable<Finding> Findings => Leads ? [Summary()] : [];

    /// <summary>Some pairs always stand out, so they are a finding only if observed flows bear the pattern out.</summary>
    private bool Leads => reference == Results.Chosen.Reference && (_pairs.Count == 0 || Gain >= LeastGain);

    /// <summary>How much less error its exposures have than those of its start. Null where none were observed.</summary>
    private double? Gain => Results.Levels.SideBySide(reference, ScoreWindow.All) is var (own, rival) ? 1 - (own / rival) : null;

    private NamedReference Reference => Plan.References[reference];

    private string Start => Reference.Spec.Kind switch
    {
        ReferenceKind.Gravity => "the distances",
        ReferenceKind.Benchmark => "the benchmark",
        _ => "the sizes",
    };

    /// <summary>For the chosen reference if it is learned, else for the first that is. Null where none is.</summary>
    public static PatternSection? Of(StudyResults results, StudyMatrices matrices) =>
        Enumerable.Range(0, results.Plan.References.Count).Prepend(results.Chosen.Reference)
            .Where(reference => results.Plan.References[reference].Learning is not null)
            .Select(reference => new PatternSection(results, matrices, reference)).FirstOrDefault();

    public override Task PrepareAsync(CancellationToken cancellation)
    {
        _pairs = matrices.LearnedPairs(reference, cancellation);
        return Task.CompletedTask;
    }

    public override void WriteText(Markup html)
    {
        if (reference != Results.Chosen.Reference)
        {
            html.Paragraph($"This is the reference {Reference.Name}, which is not the one that the rest of the report is about.");
        }

        html.Remark(Summary());
        if (_pairs.Count == 0)
        {
            return;
        }

        var span = Plan.Span(Reference.Learning.FirstPeriod, Reference.Learning.FirstPeriod + Reference.Learning.Periods - 1);
        html.Paragraph(
            "Where one entity's total rises and falls with another's, the two probably deal with each other. The pattern starts from " +
            $"{Start}, and was learned from the totals of {span}, " +
            "with no observed flows. Each cell is a pair's share of all flows, over the share that sizes alone would give it. " +
            (_pairs.Exists(pair => pair.Row is null || pair.Column is null) ? "The smaller entities were learned about as one." : ""));
        html.Chart("ratios", "Each pair against what sizes suggest: blue is more, and red less");
        List<LearnedPair> listed = [.. Furthest(1).Take(PairsListed), .. Furthest(-1).Take(PairsListed)];
        if (listed.Count > 0)
        {
            html.Heading("The pairs that differ by the largest amounts");
            html.Table(
                ["From", "To", "Share of all flows", "By sizes alone", "Ratio"],
                listed.Select(pair => new[]
                {
                    RowName(pair.Row), ColumnName(pair.Column), Wording.Percent(pair.Share), Wording.Percent(pair.SizeShare),
                    Wording.Fixed(pair.Ratio, 2),
                }),
                numbersFrom: 2);
        }
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        var rows = _pairs.Select(pair => pair.Row).Distinct().ToList();
        var columns = _pairs.Select(pair => pair.Column).Distinct().OrderBy(column => Plan.TwoSided ? 0 : rows.IndexOf(column)).ToList();
        var ratios = _pairs.ToDictionary(pair => (pair.Row, pair.Column), pair => Math.Round(pair.Ratio, 3));
        json.WriteTexts("rows", rows.Select(RowName));
        json.WriteTexts("columns", columns.Select(ColumnName));
        json.WriteRows("ratios", rows.Select(row => columns.Select(column => ratios.GetValueOrDefault((row, column), double.NaN))));
    }

    private string RowName(int? row) => row is { } entity ? Plan.EntityName(entity) : "the others";

    private string ColumnName(int? column) => RowName(column is { } entity ? Plan.EntityOf(Plan.RowLabels.Count + entity) : null);

    // By the amount and not by the ratio, which is wildest for pairs too small to matter.
    private IEnumerable<LearnedPair> Furthest(int sign) => _pairs
        .Where(pair => pair is { Row: { } row, Column: { } column } && sign * Math.Log(pair.Ratio) > Math.Log(Notable)
            && !Plan.IsOutside(row) && !Plan.IsOutside(Plan.EntityOf(Plan.RowLabels.Count + column)))
        .OrderByDescending(pair => sign * (pair.Share - pair.SizeShare));

    private string Name(IEnumerable<LearnedPair> pairs) =>
        Wording.List(pairs.Take(3).Select(pair => $"{RowName(pair.Row)} → {ColumnName(pair.Column)} (×{Wording.Fixed(pair.Ratio, 1)})"));

    private Finding Summary()
    {
        if (_pairs.Count == 0)
        {
            return Reference.Learns()
                ? new Finding(Question, "The learning has not finished.", [])
                : new Finding(
                    Question,
                    $"Nothing was learned, so the pattern stays at its start: {Start}.",
                    [Reference.Learning.Strength == 0 ? "Its strength is 0." : "It needs more periods."]);
        }

        var answer = Furthest(1).Any()
            ? $"More than their sizes suggest: {Name(Furthest(1))}."
            : "No pair deals much more than its sizes suggest.";
        return new Finding(Question, answer, Details());
    }

    private IEnumerable<string> Details()
    {
        if (Furthest(-1).Any())
        {
            yield return $"Less: {Name(Furthest(-1))}.";
        }

        yield return Gain switch
        {
            >= LeastGain => $"This was learned from the totals, and takes {Wording.Percent(Gain.Value)} off the error in the exposures. " +
                "No single pair is tested.",
            < LeastGain => $"But the pattern fits the observed exposures hardly better than {Start} alone, if at all.",
            _ => "Take these as leads: some pairs stand out by chance even where all totals move independently.",
        };
    }
}
