using SignedOT.Protocol;

namespace SignedOT.Studies.Tests.Tables;

public class SumTests
{
    [Fact]
    public void Subtotals_and_totals_of_a_matrix_are_found_on_both_edges_whatever_they_are_called()
    {
        var random = new Random(1);
        var cells = Enumerable.Range(0, 6).Select(_ => Enumerable.Range(0, 6).Select(_ => random.Next(50, 900)).ToArray()).ToArray();
        (string Name, int[] Of)[] edge =
        [
            ("GOODS", [0, 1, 2]), ("a", [0]), ("b", [1]), ("c", [2]), ("d", [3]), ("e", [4]), ("TTL_SRV", [3, 4]), ("f", [5]),
            ("OUTPUT", [0, 1, 2, 3, 4, 5]),
        ];
        var rows =
            edge.Select(row => $"{row.Name},{string.Join(',', edge.Select(column => row.Of.Sum(i => column.Of.Sum(j => cells[i][j]))))}");

        var study = TestStudy.OfFlows($",{string.Join(',', edge.Select(column => column.Name))}|{string.Join('|', rows)}").Compile();

        Assert.Equal(["a", "b", "c", "d", "e", "f"], study.Plan.RowLabels);
        Assert.Equal(cells.SelectMany(row => row).Select(cell => (double)cell), study.Values(study.Plan.Periods[0].Inputs.ObservedEnd));
        study.AssertNotice(NoticeKind.Repair, "'TTL_SRV' (of 'd' and 'e')", "'GOODS'", "'OUTPUT'", "data.keep");
    }

    [Theory]
    [InlineData(8, 3, 0)]
    [InlineData(20, 4, 0)]
    [InlineData(12, 30, 0)]
    [InlineData(12, 30, 0.4)]
    [InlineData(120, 80, 0)]
    public void A_union_is_found_wherever_its_members_stand_and_though_each_is_rounded(int countries, int periods, double negatives)
    {
        var table = Panel(countries, periods, negatives, values => values.Where((_, country) => country % 3 == 1).Sum());

        Assert.Equal(countries, TestStudy.OfTotals(table, "values: changes, balance: spread").Compile().Plan.RowLabels.Count);
        var kept = TestStudy.OfTotals(table, "values: changes, balance: spread, keep: Zone").Compile();
        Assert.Contains("Zone", kept.Plan.RowLabels);
        kept.AssertNoNotice("sum of");
    }

    [Theory]
    [InlineData(9)]
    [InlineData(60)]
    public void A_union_is_found_in_a_single_matrix(int countries)
    {
        var (random, all) = (new Random(2), Enumerable.Range(0, countries).ToArray());
        var cells = all.Select(from => all.Select(to => from == to ? 0 : random.Next(10, 9000)).ToArray()).ToArray();
        var edge = all.Select(country => (Name: $"c{country}", Of: new[] { country })).ToList();
        edge.Insert(4, ("Union", [.. all.Where(country => country % 3 == 0)]));
        var rows = edge.Select(row => $"{row.Name},{string.Join(',', edge.Select(to => row.Of.Sum(i => to.Of.Sum(j => cells[i][j]))))}");

        var study = TestStudy.OfFlows($",{string.Join(',', edge.Select(to => to.Name))}|{string.Join('|', rows)}").Compile();

        Assert.Equal(countries, study.Plan.RowLabels.Count);
    }

    [Fact]
    public void The_subtotal_of_a_single_row_gets_a_warning() =>
        TestStudy.OfFlows(",X,Y,Z|a,571,622,89|b,528,753,218|AB,1099,1375,307|c,68,284,788|C1,68,284,788",
            "values: changes, two_sided: true")
            .Compile().AssertNotice(NoticeKind.Warning, "'C1' (of 'c')");

    [Fact]
    public void A_partner_that_is_the_sum_of_the_others_is_left_out()
    {
        const string Flows = "A,B,571|A,C,622|A,D,89|B,A,528|B,C,753|B,D,218|C,A,68|C,B,284|C,D,788|D,A,823|D,B,24|D,C,459";

        TestStudy.OfFlows($"from,to,value|{Flows}|A,5J,1282|B,5J,1499|C,5J,1140|D,5J,1306")
            .AssertReads("all," + Flows.Replace("|", "|all,", StringComparison.Ordinal));
    }

    [Fact]
    public void What_is_nearly_the_sum_of_all_gets_a_warning()
    {
        var study = TestStudy.OfTotals(Panel(9, 6, 0, values => 1.004 * values.Sum()), "values: changes, balance: spread").Compile();

        Assert.Contains("Zone", study.Plan.RowLabels);
        study.AssertNotice(NoticeKind.Warning, "looks like the sum", "'Zone'");
    }

    [Fact]
    public void Chance_and_regular_numbers_make_no_sums()
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var (banks, periods, most) = (random.Next(3, 40), random.Next(1, 8), (int)Math.Pow(10, random.Next(1, 5)));
            var rows = from period in Enumerable.Range(1, periods)
                       from bank in Enumerable.Range(1, banks)
                       select seed % 5 == 0
                           ? $"{period},b{bank},{bank * (1234.5 + period)},{bank * (977 + (3 * period))}"
                           : $"{period},b{bank},{random.Next(most)},{random.Next(most)}";

            TestStudy.OfTotals("period,bank,out,in|" + string.Join('|', rows), "values: changes, balance: outside").Compile(analysis: false)
                .AssertNoNotice("sum of");
        }
    }

    private static string Panel(int countries, int periods, double negatives, Func<double[], double> zone)
    {
        var (random, lines) = (new Random(countries), new List<string> { "period,country,side,value" });
        var sizes = Enumerable.Range(0, countries).Select(_ => Math.Pow(10, 3 + (2 * random.NextDouble()))).ToArray();
        foreach (var (period, side) in Enumerable.Range(1, periods).SelectMany(period => new[] { (period, "out"), (period, "in") }))
        {
            var values = Array.ConvertAll(
                sizes, size => size * (1 + (0.3 * random.NextDouble())) * (random.NextDouble() < negatives ? -1 : 1));
            lines.AddRange(values.Select((value, country) => $"{period},c{country},{side},{value:F0}")
                .Append($"{period},Zone,{side},{zone(values):F0}"));
        }

        return string.Join('|', lines);
    }
}
