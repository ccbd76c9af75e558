using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using SignedOT.Numerics;

namespace SignedOT.Reporting.Html.Sections;

/// <summary>The heat map. Two budgets keep the page small and quick to make, whatever the size of the panel.</summary>
internal sealed class CouplingSection : Section
{
    // Four bytes each and a third more in base 64: under 5 MB.
    private const int MostCellsDrawn = 900_000;
    private const long MostCellsRebuilt = 700_000_000;
    private const int FewestLines = 16;
    private const int MostLines = 100;
    private const int MostThreads = 4;

    private readonly SolveHistory _history;
    private readonly StudyMatrices _matrices;
    private readonly int _solved;
    private readonly List<int> _byInterest;
    private readonly HeatMapAxis _rows;
    private readonly HeatMapAxis _columns;

    // By period: the cells of the estimate, then of the observed flows.
    private readonly double[][][] _panels;

    public CouplingSection(StudyResults results, SolveHistory history, PanelTotals totals, StudyMatrices matrices)
        : base(results, "coupling", "Flows between entities")
    {
        (_history, _matrices) = (history, matrices);
        _panels = new double[Plan.Periods.Count][][];
        _solved = history.Chosen.Count(solve => solve is not null);
        var panels = Plan.HasObservedFlows() ? 2 : 1;
        var most = Math.Min(Math.Max(3, MostCellsRebuilt / panels / matrices.Cells), MostCellsDrawn / panels / (FewestLines * FewestLines));
        _byInterest = ByInterest((int)most);

        var lines = Math.Min(MostLines, (int)Math.Sqrt(MostCellsDrawn / panels / Math.Max(1, _byInterest.Count)));
        double[] both = Plan.TwoSided ? [] : [.. totals.RowActivity.Zip(totals.ColumnActivity, (sent, received) => sent + received)];
        _rows = new HeatMapAxis(Plan.RowLabels, Plan.TwoSided ? totals.RowActivity : both, lines);
        _columns = new HeatMapAxis(Plan.ColumnLabels, Plan.TwoSided ? totals.ColumnActivity : both, lines);
    }

    public override Task PrepareAsync(CancellationToken cancellation) => Parallel.ForEachAsync(
        _byInterest,
        new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = _matrices.AreLarge ? 1 : MostThreads },
        (period, _) =>
        {
            using var scratch = new Scratch();
            var flows = _matrices.Coupling(_history.Chosen[period]!, Results.Chosen.Epsilon, band: null, scratch);
            _panels[period] = [Sum(flows)];
            if (Plan.Periods[period].Inputs.ObservedEnd is not null)
            {
                _matrices.ReadObserved(period, flows);
                _panels[period] = [.. _panels[period], Sum(flows)];
            }

            return ValueTask.CompletedTask;
        });

    public override void WriteText(Markup html)
    {
        html.Paragraph(string.Join(' ', Explanation()));
        html.Add($"""<div class="controls"><label>Period <select id="period"></select></label>""");
        html.Add($"""<input id="period-slider" type="range" min="0" aria-label="Period">""");
        html.Add($"""<label><input id="same-scale" type="checkbox"> One colour scale for all periods</label></div><div class="pair">""");
        html.Chart("heat-0", "Estimate");
        if (Plan.HasObservedFlows())
        {
            html.Chart("heat-1", "Observed");
        }

        html.Add($"</div>");
    }

    public override void WriteData(Utf8JsonWriter json)
    {
        json.WriteTexts("rows", _rows.Labels);
        json.WriteTexts("columns", _columns.Labels);
        json.WriteNumbers("named", [_rows.Named, _columns.Named]);
        json.WriteTexts("axes", Plan.TwoSided ? ["From (row)", "To (column)"] : ["From (lender)", "To (borrower)"]);
        json.WriteNumber("first", _byInterest[0]);
        json.WriteObjects("frames", _byInterest.Order(), period =>
        {
            json.WriteNumber("period", period);
            json.WriteObjects("panels", _panels[period], cells => WritePanel(json, cells));
        });
    }

    private IEnumerable<string> Explanation()
    {
        yield return Plan.Levels
            ? "Each cell is the change over the period in the row's position with the column."
            : "Each cell is the flow from the row to the column.";
        yield return "Blue is positive and red negative. Colour follows the square root, so that small flows still show.";
        if (_rows.Named < Plan.RowLabels.Count || _columns.Named < Plan.ColumnLabels.Count)
        {
            yield return "The entities whose totals moved most have their own lines. Beyond the dotted line, the rest are summed by rank.";
        }

        if (_byInterest.Count < _solved)
        {
            yield return $"The panel is large, so {_byInterest.Count:N0} of its {_solved:N0} periods are drawn: the busiest, the change " +
                "points and an even spread of the rest. The export command writes any period in full.";
        }
    }

    private List<int> ByInterest(int most)
    {
        var solved = Enumerable.Range(0, Plan.Periods.Count).Where(period => _history.Chosen[period] is not null).ToList();
        var changes = Results.Estimate.Changes?.Changes.Select(change => change.Period) ?? [];
        var notable = changes.Prepend(_history.Gross.Index().MaxBy(period => period.Item).Index).Distinct().Take(most / 2).ToList();
        var rest = solved.Except(notable).ToList();
        var count = Math.Min(rest.Count, most - notable.Count);
        return [.. notable, .. Enumerable.Range(0, count).Select(k => rest[(int)((long)k * (rest.Count - 1) / Math.Max(1, count - 1))])];
    }

    // Single precision, as a share of the largest cell, so that no unit of currency overflows it.
    private static void WritePanel(Utf8JsonWriter json, double[] cells)
    {
        var largest = cells.Max(Math.Abs);
        var shares = Array.ConvertAll(cells, cell => cell == 0 ? 0 : (float)(cell / largest));
        json.WriteNumber("largest", largest);
        json.WriteBase64String("cells", MemoryMarshal.AsBytes<float>(shares));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sum(Matrix flows)
    {
        var (width, lineOf) = (_columns.Labels.Count, _columns.LineOf);
        var cells = new double[_rows.Labels.Count * width];
        for (var row = 0; row < flows.Rows; row++)
        {
            var line = cells.AsSpan(_rows.LineOf[row] * width, width);
            var values = flows.Row(row);
            for (var column = 0; column < values.Length; column++)
            {
                line[lineOf[column]] += values[column];
            }
        }

        return cells;
    }
}
