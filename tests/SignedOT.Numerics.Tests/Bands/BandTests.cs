using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Tests.Solvers;

namespace SignedOT.Numerics.Tests.Bands;

public class BandTests
{
    public static MatrixTheoryData<string, bool, int> Cases => new(["laplacian", "half-path", "hypercube"], [false, true], [1, 2, 3]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Band_powers_are_those_of_the_rebuilt_bands_and_sum_to_the_whole(string basis, bool forbidSelfFlows, int seed)
    {
        using var scratch = new Scratch();
        var random = new Random(seed);
        var count = random.Next(20, 90);
        var generator = DenseSystem.Side(basis, 2).Fast;
        var (space, free) = (new ModeSpace(generator, generator, count, count), new FreeCells(count, count, forbidSelfFlows, [], [], []));
        var (rows, columns) = random.Totals(count, count);
        var problem = new Problem(
            new ModeSpace(Generator.Path, Generator.Path, count, count),
            free,
            free.Restrict(null, PatternSign.Both, scratch),
            [.. rows, .. columns],
            [],
            random.Normals(count, count));
        var solution = Solver.Solve(problem, new SolverOptions(), scratch, CancellationToken.None);
        var layout = new BandLayout(space, 4);
        const double Epsilon = 40;

        var (power, energy) = solution.Bands(layout);

        var flows = solution.Flows(Epsilon);
        double[] powers = new double[layout.Count], energies = new double[layout.Count];
        var spectrum = new Matrix(space.Rows, space.Columns);
        for (var band = 0; band < layout.Count; band++)
        {
            space.Forward(flows, spectrum);
            layout.Keep(spectrum, band);
            powers[band] = Vectors.Dot(spectrum.Values, spectrum.Values);
            energies[band] = Enumerable.Range(0, space.Rows).Sum(xi => Enumerable.Range(0, space.Columns)
                .Sum(eta => (space.RowScales[xi] + space.ColumnScales[eta]) * spectrum[xi, eta] * spectrum[xi, eta] / 2));
        }

        Near.Equal(powers, At(power), 1e-12, "The power");
        Near.Equal(energies, At(energy), 1e-12, "The energy");
        Near.Equal(Vectors.Dot(flows.Values, flows.Values), At(power).Sum(), 1e-12, "Parseval's identity");

        static double[] At(double[] terms) =>
            [.. terms.Chunk(3).Select(term => term[0] + (term[1] / Epsilon) + (term[2] / Epsilon / Epsilon))];
    }

    [Fact]
    public void A_band_ends_at_a_quarter_of_the_next_and_includes_its_edge()
    {
        // The multipliers on a continuum ring of 16 are k², up to 64, so the bands end at 1, 4, 16 and 64.
        var layout = new BandLayout(new ModeSpace(Generator.Continuum(), Generator.Continuum(), 16, 16), 4);

        string Name(int xi, int eta) => BandLayout.Name(layout.BandOf(xi, eta), 4);

        Assert.Equal(
            ["mean", "rows-1", "rows-2", "rows-3", "rows-3", "rows-4", "rows-4", "rows-4", "rows-4"],
            Enumerable.Range(0, 9).Select(xi => Name(xi, 0)));
        Assert.Equal(
            ["columns-1", "pairs-1", "pairs-2", "pairs-3", "pairs-4"], [Name(0, 15), Name(1, 1), Name(2, 2), Name(4, 4), Name(4, 5)]);
    }

    [Theory]
    [InlineData(16, 16)]
    [InlineData(37, 6)]
    [InlineData(1, 9)]
    public void The_bands_count_the_modes_that_they_hold(int rows, int columns)
    {
        var layout = new BandLayout(new ModeSpace(Generator.Continuum(), Generator.Continuum(), rows, columns), 4);
        var bands = Enumerable.Range(0, rows * columns).ToLookup(mode => layout.BandOf(mode / columns, mode % columns));

        Assert.Equal(Enumerable.Range(0, layout.Count).Select(band => (double)bands[band].Count()), layout.ModeCounts());
    }

    [Fact]
    public void An_edge_that_rounding_could_miss_is_still_included()
    {
        // 4 sin²(π/6) is exactly a quarter of 4 sin²(π/2).
        var layout = new BandLayout(new ModeSpace(Generator.Laplacian(), Generator.Laplacian(), 6, 6), 2);

        Assert.Equal("rows-1", BandLayout.Name(layout.BandOf(1, 0), 2));
    }
}
