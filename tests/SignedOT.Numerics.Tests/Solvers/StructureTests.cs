using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Tests.Analysis;

namespace SignedOT.Numerics.Tests.Solvers;

/// <summary>The routes that use empty columns and outer products, against those that treat every cell alike.</summary>
public class StructureTests
{
    private const int Count = 47;

    public static MatrixTheoryData<string, string, bool> Models =>
        new(["local", "complete", "path", "ring", "hypercube"], ["outer", "pooled", "dense"], [false, true]);

    public static MatrixTheoryData<string, bool> Bases => new(["path", "ring", "hypercube"], [false, true]);

    [Theory]
    [MemberData(nameof(Models))]
    public void Narrow_flows_and_their_formula_are_those_of_the_general_map(string generator, string weights, bool hollow)
    {
        using var scratch = new Scratch();
        var random = new Random(3);
        var problem = Pose(Named(generator), weights, hollow, random, scratch);
        var constant = generator == "local" ? 0 : 0.3;
        var potentials = new Potentials(random.Normals(2 * Count), constant) { Refinement = random.Normals(2 * Count) };
        Matrix expected = new(Count, Count), actual = new(Count, Count);
        CouplingMap.Apply(problem, (i, row) => potentials.Surplus(i, null, row), potentials.Constant, expected.SetRow);

        var cells = problem.NarrowMap!.Flows(potentials, scratch);

        Cells.Combine(cells, null, 0, actual);
        Assert.InRange(cells.Occupied.Length, 2, Count / 2);
        Near.Equal(expected.Values, actual.Values, 1e-12, "The flows");
        Assert.Equal(weights == "outer" && generator is "local" or "complete", cells.Formula is not null);
        Near.Equal(expected.Values, (cells.Formula is { } formula ? Expand(formula) : actual).Values, 1e-12, "The formula");
    }

    [Theory]
    [MemberData(nameof(Bases))]
    public void Statistics_do_not_depend_on_what_is_known_of_the_structure(string basis, bool hollow)
    {
        using var scratch = new Scratch();
        var random = new Random(4);
        var layout = Networks.Layout(Named(basis), Count, Count);
        double[] open = Sizes(random), other = random.Normals(Count);
        Vectors.Multiply(other, open);
        var formula = new OuterSum([new(random.Normals(Count), open), new(random.Normals(Count), other), new(random.Sizes(Count), open)]);
        formula = hollow ? formula.Hollow() : formula;
        var flows = Expand(formula);
        var narrow = NarrowCells.Of(flows, [.. Enumerable.Range(0, Count).Where(column => open[column] > 0)]);
        var order = Enumerable.Range(0, Count).ToArray();
        new Draws(5).Shuffle(order.AsSpan());
        var plain = Spectrum.Of(layout, flows, scratch);
        var reordered = Spectrum.Of(layout, Networks.Of(Count, Count, (i, j) => flows[order[i], order[j]]), scratch).Bands().Power;

        foreach (var cells in new[] { narrow, NarrowCells.Packed(narrow, scratch), new StoredCells(flows) { Formula = formula } })
        {
            var spectrum = Spectrum.Of(layout, cells, scratch, readOften: cells == narrow);

            Near.Equal(plain.Bands().Power, spectrum.Bands().Power, 1e-12, "The power");
            Near.Equal(plain.Bands().Energy, spectrum.Bands().Energy, 1e-12, "The energy");
            Near.Equal(plain.Bands().Power, spectrum.Overlap(plain), 1e-12, "The overlap");
            Near.Equal(plain.EnergyShares(Networks.Everyone(Count)), spectrum.EnergyShares(Networks.Everyone(Count)), 1e-12, "The shares");
            Near.Equal(reordered, Reordering.BandPower(cells, twoSided: false, layout, new Draws(5)), 1e-12, "The reordered power");
        }
    }

    [Fact]
    public void A_formula_whose_terms_cancel_is_not_used()
    {
        double[] ones = Vectors.Ones(4), huge = [1e9, 1e9, 1e9, 1e9];

        Assert.Null(new OuterSum([new(huge, ones), new(ones, [1 - 1e9, -1e9, -1e9, -1e9])]).IfAccurate(squares: 4));
        Assert.NotNull(new OuterSum([new(ones, [1, 0, 0, 0])]).IfAccurate(squares: 4));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(32)]
    [InlineData(35)]
    [InlineData(101)]
    public void Cholesky_solves_systems_of_any_number_of_panels(int size)
    {
        var random = new Random(size);
        var (root, solution) = (random.Normals(size, size), random.Normals(size));
        var matrix = Networks.Of(size, size, (i, j) => Vectors.Dot(root.Row(i), root.Row(j)) + (i == j ? 1 : 0));
        var values = Enumerable.Range(0, size).Select(i => Vectors.Dot(matrix.Row(i), solution)).ToArray();

        new Cholesky(matrix).Solve(values);

        Near.Equal(solution, values, 1e-11);
    }

    private static Generator Named(string name) => name switch
    {
        "local" => Generator.Local,
        "complete" => Generator.Complete,
        "path" => Generator.Path.WithExponent(0.5),
        "ring" => Generator.Laplacian(),
        _ => Generator.Hypercube,
    };

    private static double[] Sizes(Random random) => [.. random.Sizes(Count).Select((size, k) => k % 3 == 1 ? size : 0)];

    private static Matrix Expand(OuterSum sum) => Networks.Of(Count, Count, (i, j) =>
        sum.Terms.Sum(term => term.Rows[i] * term.Columns[j]) + (i == j ? sum.Diagonal?[i] ?? 0 : 0));

    private static Problem Pose(Generator generator, string weights, bool hollow, Random random, Scratch scratch)
    {
        var (space, free) = (new ModeSpace(generator, generator, Count, Count), new FreeCells(Count, Count, hollow, [], [], []));
        var groups = Enumerable.Range(0, Count).Select(k => Math.Min(k, 2)).ToArray();
        var pattern = weights == "dense" ? new Matrix(Count, Count, random.Sizes(Count * Count)) : null;
        var reference = new Reference(pattern, [.. random.Sizes(Count), .. Sizes(random)], null)
        {
            Correction = weights == "pooled" ? new(groups, groups, new Matrix(3, 3, random.Sizes(9))) : null,
        };
        var (scale, _) = reference.Scale(free, space.IsLocal, scratch, CancellationToken.None);
        return new Problem(space, free, scale, new double[2 * Count], [], null);
    }
}
