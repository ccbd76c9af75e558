namespace SignedOT.Reporting.Tests;

public class ErrorBarTests
{
    private const string Study = """
        data: {flows: flows.csv, values: levels}
        model: {self_flows: forbid}
        analysis: {permutations: 19}
        sweep: {generators: [local, path], references: [size, uniform]}

        """;

    [Fact]
    public async Task Known_forbidden_and_pinned_cells_have_no_width_and_the_others_do()
    {
        // With A to B known, A's total leaves one value for A to C, and so on round all three banks.
        const string Totals = "period,entity,out,in\n1,A,6,3\n1,B,2,4\n1,C,2,3\n2,A,6,5\n2,B,4,4\n2,C,2,3\n3,A,7,5\n3,B,4,6\n3,C,3,3";
        using var study = await SolvedStudy.RunAsync(
            Study.Replace("flows: flows.csv", "totals: t.csv, known: k.csv") + "uncertainty: {}",
            analysis: true,
            ("t.csv", Totals),
            ("k.csv", "period,from,to,value\n1,A,B,3\n2,A,B,3.5"));

        var summary = await study.ExportAsync(study.Options with { Couplings = true });

        var cells = study.Table("couplings");
        Assert.Equal(["value", "low", "high"], cells[0].Header[^3..]);
        Assert.All(cells, cell => Assert.Equal(
            cell["period"] == "2" || cell["from"] == cell["to"], cell["low"] == cell["value"] && cell["high"] == cell["value"]));
        Assert.Contains(summary.Lines, line => line.StartsWith("The model expects its errors", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Sizes_serve_a_reference_that_ignores_them_even_where_an_entity_with_none_moves()
    {
        var bars = new List<List<double>>();
        foreach (var references in (string[])["uniform", "uniform, size"])
        {
            using var study = await SolvedStudy.RunAsync(
                $"data: {{totals: t.csv, values: changes, entities: e.csv}}\nsweep: {{references: [{references}]}}\nuncertainty:",
                analysis: false,
                ("t.csv", "period,entity,out,in\n1,A,6,-3\n1,B,-2,4\n1,C,2,3\n1,D,1,3"),
                ("e.csv", "entity,size\nA,50\nB,30\nC,0\nD,10"));
            await study.ExportAsync(study.Options with { Couplings = true, References = ["uniform"] });
            bars.Add(study.Table("couplings").ConvertAll(cell => cell.Number("high") - cell.Number("low")));
        }

        Assert.Equal(bars[0], bars[1]);
        Assert.All(bars[0], width => Assert.InRange(width, 0.01, 20));
    }

    [Fact]
    public async Task A_period_with_nothing_in_it_has_intervals_of_no_width()
    {
        using var study = await SolvedStudy.RunAsync(
            Study.Replace("flows: flows.csv", "totals: t.csv") + "uncertainty: {}",
            analysis: false,
            ("t.csv", "period,entity,out,in\n1,A,0,0\n1,B,0,0\n1,C,0,0\n2,A,0,0\n2,B,0,0\n2,C,0,0\n3,A,7,5\n3,B,4,6\n3,C,3,3"));

        await study.ExportAsync(study.Options with { Couplings = true, Periods = ["2"] });

        Assert.Equal([("0", "0")], study.Table("couplings").Select(cell => (cell["low"], cell["high"])).Distinct());
    }

    [Fact]
    public async Task The_coverage_in_the_scores_is_that_of_the_exported_intervals_and_a_higher_level_covers_more()
    {
        var flows = RingMarket.Flows(12);
        using var usual = await SolvedStudy.RunAsync(
            Study + "uncertainty: {level: 0.8}\nvalidation: {until: 2006}", true, ("flows.csv", flows));
        using var wide = await SolvedStudy.RunAsync(
            Study + "uncertainty: {level: 0.95}\nvalidation: {until: 2006}", true, ("flows.csv", flows));
        var levels = flows.Split('\n').Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => (int.Parse(cells[0], null), cells[1], cells[2]), cells => double.Parse(cells[3], null));

        foreach (var (study, level) in new[] { (usual, 0.8), (wide, 0.95) })
        {
            await study.ExportAsync(study.Options with { Couplings = true });
            var cells = study.Table("couplings").FindAll(cell => cell["from"] != cell["to"]);
            foreach (var row in study.Table("scores").Where(row => row["method"] == "signed-ot" && row["window"] != "all"))
            {
                var held = cells
                    .Where(cell => cell.Setting == row.Setting && (cell.Number("period") <= 2006) == (row["window"] == "training"))
                    .Average(cell => Holds(cell) ? 1 : 0);
                double[] classes = [row.Number("coverage_large"), row.Number("coverage_middling"), row.Number("coverage_small")];
                Assert.InRange(held, classes.Min() - 1e-9, classes.Max() + 1e-9);
                Assert.InRange(held, level - (row["window"] == "training" ? 0 : 0.1), level + 0.1);
            }
        }

        bool Holds(CsvRow cell)
        {
            var year = (int)cell.Number("period");
            var change = levels[(year, cell["from"], cell["to"])] - levels[(year - 1, cell["from"], cell["to"])];
            return cell.Number("low") <= change && change <= cell.Number("high");
        }
    }

    [Fact]
    public async Task Calibration_reads_no_flow_of_the_later_periods()
    {
        var (plain, moved) = (RingMarket.Flows(8).Split('\n'), RingMarket.Flows(8, circling: 40).Split('\n'));
        var movedLate = plain.Zip(moved, (first, second) => string.CompareOrdinal(first, "2005") < 0 ? first : second);

        var tables = new List<string>();
        foreach (var lines in new[] { plain, movedLate, moved })
        {
            using var study = await SolvedStudy.RunAsync(
                Study + "uncertainty: {}\nvalidation: {until: 2004}", analysis: false, ("flows.csv", string.Join('\n', lines)));
            await study.ExportAsync(study.Options with { Couplings = true });
            tables.Add(File.ReadAllText(study["couplings.csv"]));
        }

        Assert.Equal(tables[0], tables[1]);
        Assert.NotEqual(tables[0], tables[2]);
    }
}
