using System.Runtime.CompilerServices;
using System.Text.Json;
using SignedOT.Numerics;
using SignedOT.Numerics.Threading;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>
/// The network picture and the heat map, which draw the same cells. Two budgets keep the page small and quick to make, whatever the size
/// of the panel.
/// </summary>
internal sealed class CouplingSection : Section
{
    // For the first quantity, at four bytes each and a third more in base 64. Exposures move slowly, so beside flows they get less.
    private const int MostCellsDrawn = 600_000;
    private const long MostCellsRebuilt = 700_000_000;
    private const int FewestLines = 16;
    private const int MostLines = 100;

    private readonly Views<Frame> _views;
    private readonly HeatMapAxis _rows;
    private readonly HeatMapAxis _columns;

    public CouplingSection(StudyResults results, List<Quantity> quantities, PanelTotals totals)
        : base(results, "coupling", "Flows between entities")
    {
        var panels = Plan.HasObservedFlows() ? 2 : 1;
        var rebuilt = MostCellsRebuilt / panels / Plan.RowLabels.Count / Plan.ColumnLabels.Count;
        var moments = quantities[0].Pick(Math.Min(Math.Max(3, rebuilt), MostCellsDrawn / panels / (FewestLines * FewestLines)));

        var lines = Math.Min(MostLines, (int)Math.Sqrt(MostCellsDrawn / panels / moments.Count));
        _rows = new HeatMapAxis(Plan.RowNames(), totals.Activity[..Plan.RowLabels.Count], lines);
        _columns = new HeatMapAxis(Plan.ColumnNames(), totals.Activity[^Plan.ColumnLabels.Count..], lines);
        var others = Math.Max(2, Math.Min(rebuilt / 8, MostCellsDrawn / 3 / panels / _rows.Labels.Count / _columns.Labels.Count));
        _views = new(quantities, quantity => quantity == quantities[0] ? moments : quantity.Pick(others), Digest);
    }

    public override Task PrepareAsync(CancellationToken cancellation) => _views.PrepareAsync(cancellation);

    public override void WriteText(Markup html)
    {
        if (_views.Shown.Count == 0)
        {
            html.Paragraph("No matrix on the reference's cells has these totals.");
            return;
        }

        html.Paragraph(string.Join(' ', Explanation()));
        html.Add($"""<div class="controls sticky"><label>Show <select id="quantity"></select></label>""");
        html.Add($"""<label>Period <select id="period"></select></label>""");
        html.Add($"""<input id="period-slider" type="range" min="0" aria-label="Period">""");
        html.Add($"""<label><input id="same-scale" type="checkbox"> One scale for all periods</label></div><div class="pair">""");
        string[] sources = Plan.HasObservedFlows() ? ["Estimate", "Observed"] : ["Estimate"];
        foreach (var (position, source) in sources.Index())
        {
            html.Chart($"heat-{position}", source);
        }

        html.Add($"</div>");
        html.Heading("The largest, as a network");
        html.Paragraph(
            "An arrow points from the row to the column, and its width follows the amount. Hover over one for its value. It draws the " +
            $"largest cells of the heat map that lie between two single entities{(Plan.HasOutside ? ", and leaves out (outside)" : "")}.");
        html.Add($"""<div class="pair">""");
        foreach (var (position, source) in sources.Index())
        {
            html.Add($"""<figure><figcaption>{source}</figcaption>""");
            html.Add($"""<svg class="network" id="{$"network-{position}"}" role="img"></svg></figure>""");
        }

        html.Add($"</div>");
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteTexts("rows", _rows.Labels);
        json.WriteTexts("columns", _columns.Labels);
        json.WriteNumbers("named", [_rows.Named, _columns.Named]);
        json.WriteNumbers("outside", Plan.HasOutside ? [_rows.LineOf[^1], _columns.LineOf[^1]] : []);
        json.WriteTexts("axes", Plan.TwoSided ? ["From (row)", "To (column)"] : ["From (lender)", "To (borrower)"]);
        _views.Write(json, frame => json.WriteObjects("panels", frame.Panels, json.WritePacked));
    }

    private IEnumerable<string> Explanation()
    {
        yield return !Plan.Levels ? "Each cell is the flow from the row to the column."
            : Plan.SingleDate ? "Each cell is the row's exposure to the column."
            : "Each cell is the row's exposure to the column at the end of the period, or its change over the period.";
        yield return "Blue is positive and red negative. Colour follows the square root, so that small flows still show.";
        if (_rows.Named < Plan.RowLabels.Count || _columns.Named < Plan.ColumnLabels.Count)
        {
            yield return "The entities whose totals moved most have their own lines. Beyond the dotted line, the rest are summed by rank.";
        }

        var partial = _views.Partial
            .Select(view => $"{view.Quantity.Name.ToLowerInvariant()}s for {view.Frames.Count:N0} of {view.Quantity.Moments.Count:N0}")
            .ToList();
        if (partial.Count > 0)
        {
            yield return $"Not every period is drawn: {Wording.List(partial)}. The export command writes any period in full.";
        }
    }

    private Frame Digest(Snapshot snapshot) =>
        new(snapshot.Moment, snapshot.Observed is null ? [Sum(snapshot.Estimate)] : [Sum(snapshot.Estimate), Sum(snapshot.Observed)]);

    private double[] Sum(Matrix flows)
    {
        var cells = new double[_rows.Labels.Count * _columns.Labels.Count];
        Cores.For(_rows.Labels.Count, line => SumLine(flows, line, cells.AsSpan(line * _columns.Labels.Count)));
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumLine(Matrix flows, int line, Span<double> cells)
    {
        using var scratch = new Scratch();
        var byColumn = scratch.Span(flows.Columns);
        byColumn.Clear();
        for (var row = Array.IndexOf(_rows.LineOf, line); row >= 0; row = Array.IndexOf(_rows.LineOf, line, row + 1))
        {
            Vectors.AddScaled(byColumn, 1, flows.Row(row));
        }

        for (var column = 0; column < byColumn.Length; column++)
        {
            cells[_columns.LineOf[column]] += byColumn[column];
        }
    }

    /// <summary>The cells of the estimate, then of the observed flows.</summary>
    private sealed record Frame(int Moment, double[][] Panels) : IFrame;
}
