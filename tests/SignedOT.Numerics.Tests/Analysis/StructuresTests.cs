using MathNet.Numerics.Statistics;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Generators;

namespace SignedOT.Numerics.Tests.Analysis;

public class StructuresTests
{
    public static TheoryData<bool, bool, string> Shapes { get; } = new MatrixTheoryData<bool, bool, string>(
        [false, true], [false, true], ["core", "blocks", "matrix"]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_bands_sum_to_the_Pearson_correlation(bool twoSided, bool selfFlows, string kind)
    {
        // Entity 3 and the last have flows but take no part, as (outside) does.
        var random = new Random(1);
        var roster = new Roster(13, twoSided ? 9 : 13, twoSided, [3, twoSided ? 21 : 12]);
        var flows = Networks.Of(roster.Rows, roster.Columns, (i, j) => i == j && !selfFlows ? 0 : random.NextDouble() - 0.3);
        Template template = kind switch
        {
            "core" => new CoreTemplate([.. Enumerable.Range(0, roster.Entities).Select(entity => entity % 4 == 1)]),
            "blocks" => new BlockTemplate([.. Enumerable.Range(0, roster.Entities).Select(entity => entity % 3)]),
            _ => new MatrixTemplate(Networks.Noise(roster.Rows, roster.Columns, random), roster.FirstColumn),
        };

        var fit = Test(flows, roster, template, basis: Generator.Hypercube);

        Assert.Equal(Pearson(flows, roster, template, value => value), fit.Signed!.Bands.Sum(), 1e-12);
        Assert.Equal(Pearson(flows, roster, template, Math.Abs), fit.Absolute!.Bands.Sum(), 1e-12);
        Assert.Equal(fit.Absolute.Bands.Sum(), fit.Absolute.Value, 1e-12);

        roster.KeepCells(flows);
        var cleared = Test(flows, roster, template, basis: Generator.Hypercube);
        Assert.Equal(cleared.Signed!.Bands, fit.Signed.Bands, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    public void A_planted_core_is_found(int count)
    {
        int[] planted = [2, 3, 11, 17, 28];
        var noise = Networks.Noise(count, count, new Random(2));
        var flows = Networks.Of(count, count, (i, j) => noise[i, j] * (planted.Contains(i) || planted.Contains(j) ? 5 : 1));

        var (core, fit) = FindCore(flows, Networks.Everyone(count), 99);

        Assert.Equal(planted, core.Order());
        Assert.InRange(fit.Absolute!.Value, 0.4, 1);
        Assert.Equal(0.01, fit.Absolute.PValue);
    }

    [Fact]
    public void A_two_sided_core_holds_entities_of_both_sides()
    {
        var flows = Networks.Of(12, 20, (i, j) => (i is 1 or 5 ? -4 : 0) + (j == 7 ? -4 : 0));

        var (core, fit) = FindCore(flows, new Roster(12, 20, twoSided: true, []), 99);

        Assert.Equal([1, 5, 12 + 7], core);
        Assert.Equal(1, fit.Absolute!.Value, 1e-12);
        Assert.Equal(-1, fit.Signed!.Value, 1e-12);
        Assert.Equal(0.01, fit.Signed.PValue);
    }

    [Fact]
    public void A_core_of_very_unequal_banks_is_found_whole()
    {
        var noise = Networks.Noise(60, 60, new Random(9));
        double[] sizes = [.. Enumerable.Range(0, 60).Select(bank => bank == 0 ? 150 : bank < 8 ? 40 : 1)];

        var (core, _) = FindCore(Networks.Of(60, 60, (i, j) => sizes[i] * sizes[j] * noise[i, j]), Networks.Everyone(60), 1);

        Assert.Equal(0, core[0]);
        Assert.Equal(Enumerable.Range(0, 8), core.Order());
    }

    [Fact]
    public void The_search_finds_the_best_of_all_cores()
    {
        var (random, roster) = (new Random(3), Networks.Everyone(8));
        for (var trial = 0; trial < 30; trial++)
        {
            double[] sizes = [.. Enumerable.Range(0, 8).Select(_ => Math.Exp(trial % 3 * random.NextDouble()))];
            var flows = Networks.Of(8, 8, (i, j) => sizes[i] * sizes[j] * (random.NextDouble() - 0.3));
            var best = Enumerable.Range(1, 254).MaxBy(set => Pearson(
                flows, roster, new CoreTemplate([.. roster.Members.Select(e => ((set >> e) & 1) == 1)]), x => Math.Sqrt(Math.Abs(x))));

            Assert.Equal(best, FindCore(flows, roster, 1).Core.Sum(entity => 1 << entity));
        }
    }

    [Fact]
    public void Planted_blocks_are_found_at_their_scale()
    {
        var noise = Networks.Noise(32, 32, new Random(4));
        var flows = Networks.Of(32, 32, (i, j) => noise[i, j] + (i / 16 == j / 16 ? 1 : -1));
        var halves = new BlockTemplate([.. Enumerable.Range(0, 32).Select(entity => 1 + (entity / 16))]);

        var fit = Test(flows, Networks.Everyone(32), halves, 99);

        Assert.Equal(0.01, fit.Signed!.PValue);
        Assert.Equal("pairs-1", Spectral.BandLayout.Name(Array.IndexOf(fit.Signed.Bands, fit.Signed.Bands.Max()), 4));
    }

    [Theory]
    [InlineData(12, false, 600)]
    [InlineData(12, true, 600)]
    [InlineData(260, false, 250)]
    public void A_core_found_in_noise_is_significant_at_about_the_stated_level(int count, bool reciprocal, int trials)
    {
        var random = new Random(5);
        var fits = Enumerable.Range(0, trials).Select(trial =>
        {
            var noise = Networks.Noise(count, count, random);
            var flows = reciprocal ? Networks.Of(count, count, (i, j) => noise[Math.Min(i, j), Math.Max(i, j)]) : noise;
            return FindCore(flows, Networks.Everyone(count), 19, trial).Fit;
        }).ToArray();

        Networks.AssertAboutFivePercent(fits.Count(fit => fit.Absolute!.PValue <= 0.05), trials);
        Networks.AssertAboutFivePercent(fits.Count(fit => fit.Signed!.PValue <= 0.05), trials);
    }

    [Fact]
    public void Unrelated_blocks_are_significant_at_about_the_stated_level_even_with_unequal_sizes()
    {
        var random = new Random(6);
        var blocks = new BlockTemplate([.. Enumerable.Range(0, 15).Select(entity => 1 + (entity % 3))]);
        var fits = Enumerable.Range(0, 600).Select(trial =>
        {
            double[] sizes = [.. Enumerable.Range(0, 15).Select(_ => Math.Exp(3 * random.NextDouble()))];
            var flows = Networks.Of(15, 15, (i, j) => sizes[i] * sizes[j] * (random.NextDouble() - 0.3));
            return Test(flows, Networks.Everyone(15), blocks, seed: trial);
        }).ToArray();

        Networks.AssertAboutFivePercent(fits.Count(fit => fit.Absolute!.PValue <= 0.05), fits.Length);
        Networks.AssertAboutFivePercent(fits.Count(fit => fit.Signed!.PValue <= 0.05), fits.Length);
    }

    [Fact]
    public void Ties_among_the_largest_cells_are_not_taken_for_a_core()
    {
        var random = new Random(7);
        var flows = Networks.Of(200, 200, (_, _) => random.Next(2));

        Assert.InRange(FindCore(flows, Networks.Everyone(200), 19).Fit.Absolute!.PValue, 0.1, 1);
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(6, 0.1)]
    [InlineData(1, 5)]
    public void Constant_flows_have_no_core_and_no_correlation(int count, double value)
    {
        var (flows, roster) = (Networks.Of(count, count, (_, _) => value), Networks.Everyone(count));
        var blocks = new BlockTemplate([1, 1, 1, 2, 2, 2]);

        Assert.Empty(FindCore(flows, roster, 19).Core);
        Assert.Equal(default, Test(flows, roster, blocks));
    }

    [Fact]
    public void A_constant_template_has_no_correlation()
    {
        var flows = Networks.Noise(6, 6, new Random(8));
        Template[] templates =
        [
            new CoreTemplate(new bool[6]),
            new CoreTemplate([.. Enumerable.Repeat(true, 6)]),
            new MatrixTemplate(Networks.Of(6, 6, (_, _) => 0.1), 0),
        ];

        Assert.All(templates, template => Assert.Equal(default, Test(flows, Networks.Everyone(6), template)));
    }

    private static (int[] Core, TemplateCorrelations Fit) FindCore(Matrix flows, Roster roster, int permutations, int seed = 1) =>
        With(flows, roster, structures => structures.FindCore(permutations, Draws.For(1, (ulong)seed), CancellationToken.None));

    private static TemplateCorrelations Test(
        Matrix flows, Roster roster, Template template, int permutations = 19, int seed = 1, Generator? basis = null) =>
        With(flows, roster, all => all.Test(template, permutations, Draws.For(1, (ulong)seed), CancellationToken.None), basis);

    private static T With<T>(Matrix flows, Roster roster, Func<Structures, T> use, Generator? basis = null)
    {
        using var scratch = new Scratch();
        var copy = new Matrix(flows.Rows, flows.Columns, flows.Values);
        var spectrum = Spectrum.Of(Networks.Layout(basis ?? Generator.Path, flows.Rows, flows.Columns), copy, scratch);
        return use(new Structures(copy, spectrum, roster, scratch));
    }

    private static double Pearson(Matrix flows, Roster roster, Template template, Func<double, double> map)
    {
        var cells = (from row in roster.RowMembers from column in roster.ColumnMembers where row != column select (row, column)).ToArray();
        return Correlation.Pearson(
            cells.Select(cell => map(flows[cell.row, cell.column - roster.FirstColumn])),
            cells.Select(cell => template.Between(cell.row, cell.column)));
    }
}
