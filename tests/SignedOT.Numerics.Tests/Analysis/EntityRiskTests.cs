using MathNet.Numerics.LinearAlgebra;
using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Generators;

namespace SignedOT.Numerics.Tests.Analysis;

public class EntityRiskTests
{
    [Fact]
    public void Flow_sums_match_plain_sums_at_every_width()
    {
        for (var columns = 1; columns <= 20; columns++)
        {
            var flows = Networks.Noise(3, columns, new Random(columns));
            var plain = Matrix<double>.Build.DenseOfRowMajor(3, columns, flows.Values.ToArray());

            var sums = FlowSums.Of(flows);

            Assert.Equal(plain.RowSums(), sums.Rows.Net, Close);
            Assert.Equal(plain.ColumnSums(), sums.Columns.Net, Close);
            Assert.Equal(plain.RowAbsoluteSums(), sums.Rows.Gross, Close);
            Assert.Equal(plain.ColumnAbsoluteSums(), sums.Columns.Gross, Close);
            Assert.Equal(plain.PointwisePower(2).RowSums(), sums.Rows.Squares, Close);
            Assert.Equal(plain.PointwisePower(2).ColumnSums(), sums.Columns.Squares, Close);
        }
    }

    [Fact]
    public void Concentration_is_the_inverse_of_the_number_of_equal_counterparties()
    {
        var rows = FlowSums.Of(new Matrix(3, 4, [0, -5, 0, 0, 2, -2, 2, -2, 0, 0, 0, 0])).Rows;

        Assert.Equal([1, 0.25, null], Enumerable.Range(0, 3).Select(rows.Concentration));
    }

    [Fact]
    public void Energy_shares_match_the_square_root_of_the_dense_generator()
    {
        const int Count = 6;
        var flows = Networks.Noise(Count, Count, new Random(3));
        var ring = CreateMatrix.Dense(Count, Count, (i, j) => i == j ? 2 : Math.Abs(i - j) is 1 or Count - 1 ? -1.0 : 0);
        var identity = CreateMatrix.DenseIdentity<double>(Count);
        var joint = (ring.KroneckerProduct(identity) + identity.KroneckerProduct(ring)).Evd(Symmetricity.Symmetric);
        var root = joint.EigenVectors * joint.D.Map(scale => scale > 1e-9 ? Math.Sqrt(scale) : 0) * joint.EigenVectors.Transpose();
        var density = Matrix<double>.Build.DenseOfRowMajor(
            Count, Count, (root * CreateVector.Dense(flows.Values.ToArray())).PointwisePower(2) / 2);
        using var scratch = new Scratch();
        var spectrum = Spectrum.Of(Networks.Layout(Generator.Laplacian(), Count, Count), flows, scratch);

        var shares = spectrum.EnergyShares(Networks.Everyone(Count));

        Assert.Equal((density.RowSums() + density.ColumnSums()) / 2 / spectrum.Bands().Energy.Sum(), shares!, Close);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Energy_shares_sum_to_one_in_a_padded_basis_with_an_absent_entity(bool twoSided)
    {
        var roster = new Roster(11, twoSided ? 5 : 11, twoSided, [4]);
        var flows = Networks.Noise(roster.Rows, roster.Columns, new Random(4));
        roster.KeepCells(flows);
        using var scratch = new Scratch();

        var shares = Spectrum.Of(Networks.Layout(Generator.Hypercube, roster.Rows, roster.Columns), flows, scratch).EnergyShares(roster)!;

        Assert.Equal((roster.Entities, 0), (shares.Length, shares[4]));
        Assert.Equal(1, shares.Sum(), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Constant_flows_have_no_energy_to_share(double value)
    {
        using var scratch = new Scratch();
        var spectrum = Spectrum.Of(Networks.Layout(Generator.Path, 23, 23), Networks.Of(23, 23, (_, _) => value), scratch);

        Assert.Null(spectrum.EnergyShares(Networks.Everyone(23)));
    }

    [Fact]
    public void Energy_shares_do_not_depend_on_what_a_reused_buffer_held()
    {
        using var scratch = new Scratch();
        var spectrum = Spectrum.Of(Networks.Layout(Generator.Path, 31, 31), Networks.Noise(31, 31, new Random(5)), scratch);
        var expected = spectrum.EnergyShares(Networks.Everyone(31));
        using (var used = new Scratch())
        {
            for (var length = 256; length <= 4096; length += 128)
            {
                used.Span(length).Fill(1e6);
            }
        }

        Assert.Equal(expected, spectrum.EnergyShares(Networks.Everyone(31)));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(48)]
    [InlineData(77)]
    public void Energy_shares_are_the_same_when_they_take_the_spectrums_place(int count)
    {
        using var scratch = new Scratch();
        var spectrum = Spectrum.Of(Networks.Layout(Generator.Path, count, count), Networks.Noise(count, count, new Random(6)), scratch);

        var expected = spectrum.EnergyShares(Networks.Everyone(count));

        Assert.NotNull(expected);
        Assert.Equal(expected, spectrum.EnergyShares(Networks.Everyone(count), last: true));
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-10;
}
