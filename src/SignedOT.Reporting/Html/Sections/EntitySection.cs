using System.Text.Json;
using SignedOT.Numerics;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>Any one entity's totals over time, and its largest counterparties. Budgets keep the page small.</summary>
internal sealed class EntitySection : Section
{
    // Numbers of four bytes each, and a third more in base 64. Each quantity has the budgets for counterparties to itself.
    private const int MostTotals = 320_000;
    private const int MostFigures = 220_000;
    private const long MostCellsRebuilt = 30_000_000;
    private const int MostEntities = 5000;

    private readonly PanelTotals _totals;
    private readonly Views<Frame> _views;

    // The entities that can be picked, the most active first, and each one's series: its row, its column, or both.
    private readonly List<int> _entities;
    private readonly List<int> _series;

    public EntitySection(StudyResults results, List<Quantity> quantities, PanelTotals totals) : base(results, "entity", "One entity")
    {
        _totals = totals;
        var most = Math.Clamp(MostTotals / totals.History.Count / (Plan.TwoSided ? 1 : 2), 1, MostEntities);
        _entities =
        [
            .. Enumerable.Range(0, Plan.EntityCount()).OrderBy(Plan.IsOutside).ThenByDescending(entity => totals.Activity[entity])
                .Take(most),
        ];
        _series = [.. _entities.SelectMany(entity => Plan.TwoSided ? [entity] : new[] { entity, Plan.RowLabels.Count + entity })];

        var partners = Math.Min(Partners, Math.Max(Plan.RowLabels.Count, Plan.ColumnLabels.Count));
        var figures = _series.Count * partners * (Plan.HasObservedFlows() ? 5 : 4);
        var moments = Math.Max(1, Math.Min(MostFigures / figures, MostCellsRebuilt / Plan.RowLabels.Count / Plan.ColumnLabels.Count));
        _views = new(quantities, quantity => quantity.Pick(moments), Digest);
    }

    private int Partners => _series.Count > 1000 ? 5 : 10;

    public override Task PrepareAsync(CancellationToken cancellation) => _views.PrepareAsync(cancellation);

    public override void WriteText(Markup html)
    {
        html.Paragraph(string.Join(' ', Explanation()));
        html.Add($"""
            <div class="controls"><label>Entity <input id="entity-name" list="entity-names" autocomplete="off" spellcheck="false"></label>
            <datalist id="entity-names"></datalist><span id="entity-status" role="status"></span></div>
            """);
        html.Chart("entity-totals", "Totals");
        if (_views.Shown.Count > 0)
        {
            html.Add($"""
                <div class="controls apart"><label>Show <select id="entity-quantity"></select></label>
                <label>Period <select id="entity-period"></select></label></div><div class="pair">
                """);
            html.Chart("partners-0", "Counterparties");
            if (!Plan.TwoSided)
            {
                html.Chart("partners-1", "Counterparties");
            }

            html.Add($"</div>");
        }
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteTexts("names", Enumerable.Range(0, Plan.EntityCount()).Select(Plan.EntityName));
        json.WriteTexts("labels", _entities.Select(Plan.EntityLabel));
        json.WriteNumbers("entities", _entities.Select(entity => (double)entity));
        json.WriteNumber("rows", Plan.RowLabels.Count);
        json.WriteString("measure", Plan.Levels ? "Total" : "Total flow");
        json.WriteTexts("dates", _totals.History.Select(date => date.Label));
        json.WritePacked("totals", [.. _series.SelectMany(series => _totals.History.Select(date => date.Totals[series]))]);
        _views.Write(json, frame =>
        {
            json.WriteBase64String("counts", frame.Counts);
            frame.Columns.ForEach(column => json.WritePacked(column.Name, column.Values));
        });
    }

    private IEnumerable<string> Explanation()
    {
        yield return "Type a name or a label, or pick one from the list. The totals are data, and the counterparties are estimated.";
        if (_views.Shown is [(PeriodChanges changes, _), ..])
        {
            yield return Plan.Uncertainty is { Level: var level }
                ? $"Error bars on the {changes.Name.ToLowerInvariant()}s should hold {Wording.Percent(level)} of the true ones."
                : "For error bars, add uncertainty: {level: 0.8} to the study.";
        }

        if (Plan.HasObservedFlows())
        {
            yield return "Counterparties are ranked by the larger of the estimate and the observed value, so that any large miss shows.";
        }

        if (_entities.Count < Plan.EntityCount())
        {
            yield return $"The panel is large, so the list holds the {_entities.Count:N0} entities whose totals moved most.";
        }

        if (_views.Partial.Any())
        {
            yield return "To keep the page small, counterparties are given for some periods only.";
        }
    }

    private Frame Digest(Snapshot snapshot)
    {
        var (largest, rows) = (new Counterparties(snapshot, Partners), Plan.RowLabels.Count);
        var counts = _series.ConvertAll(series => (byte)largest.Of(series).Length);
        List<(int Series, int Partner)> cells = new(_series.Count * Partners);
        foreach (var series in _series)
        {
            foreach (var partner in largest.Of(series))
            {
                cells.Add((series, partner));
            }
        }

        double[] Column(Func<int, int, double> value) => [.. cells.ConvertAll(cell => value(cell.Series, cell.Partner))];
        double[] Values(Matrix matrix) =>
            Column((series, partner) => series < rows ? matrix[series, partner] : matrix[partner, series - rows]);

        var bounds = snapshot.Bounds();
        (string Name, Matrix? Cells)[] matrices =
            [("estimate", snapshot.Estimate), ("low", bounds?.Low), ("high", bounds?.High), ("observed", snapshot.Observed)];
        List<(string, double[])> columns =
        [
            ("partners", Column((series, partner) => Plan.EntityOf(series < rows ? rows + partner : partner))),
            .. from matrix in matrices where matrix.Cells is not null select (matrix.Name, Values(matrix.Cells!)),
        ];
        return new Frame(snapshot.Moment, [.. counts], columns);
    }

    /// <summary>Each column lists the first series' counterparties, then the second's. The counts say how many each has.</summary>
    private sealed record Frame(int Moment, byte[] Counts, List<(string Name, double[] Values)> Columns) : IFrame;
}
