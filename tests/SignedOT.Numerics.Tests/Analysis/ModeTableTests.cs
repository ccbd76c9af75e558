using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Tests.Analysis;

public class ModeTableTests
{
    [Theory]
    [InlineData(2, 0, 2, "rows-2")]
    [InlineData(0, 13, 2, "columns-4")]
    [InlineData(1, 1, 4, "pairs-1")]
    [InlineData(16, 16, 1, "pairs-4")]
    public void A_planted_wave_is_the_leading_mode_whatever_its_phase(int row, int column, int multiplicity, string band)
    {
        var noise = Networks.Noise(32, 32, new Random(1));
        var flows = Networks.Of(32, 32, (i, j) => Math.Cos((Math.Tau * ((row * i) + (column * j)) / 32) + 0.7) + (0.05 * noise[i, j]));

        var (table, power, leading, entropy) = Summarise(flows, Generator.Laplacian());

        var mode = table.Describe(leading[0].Row, leading[0].Column);
        Assert.Equal((row, column), (leading[0].Row, leading[0].Column));
        Assert.Equal((multiplicity, band), (mode.Multiplicity, BandLayout.Name(mode.Band, 4)));
        Assert.Equal(4 - (2 * Math.Cos(Math.Tau * row / 32)) - (2 * Math.Cos(Math.Tau * column / 32)), mode.Scale, 1e-12);
        Assert.InRange(leading[0].Power / power, 0.99, 1);
        Assert.InRange(entropy!.Value, 0, 0.02);
    }

    [Theory]
    [InlineData("ring", 21, 12, 11 * 7)]
    [InlineData("path", 21, 12, 21 * 12)]
    [InlineData("hypercube", 21, 12, 6 * 5)]
    public void The_modes_sum_to_the_whole(string basis, int rows, int columns, int modes)
    {
        var flows = Networks.Noise(rows, columns, new Random(2));
        var generator = basis switch { "ring" => Generator.Laplacian(), "path" => Generator.Path, _ => Generator.Hypercube };

        var (_, power, leading, entropy) = Summarise(flows, generator);

        Assert.Equal(modes, leading.Length);
        Assert.Equal(flows.Values.ToArray().Sum(cell => cell * cell), leading.Sum(mode => mode.Power), 1e-9);
        Assert.Equal(leading.OrderByDescending(mode => mode.Power), leading);
        Assert.Equal(-leading.Sum(mode => mode.Power / power * Math.Log(mode.Power / power)) / Math.Log(modes), entropy!.Value, 1e-12);
    }

    [Fact]
    public void Constant_flows_have_one_mode_and_no_flows_have_none()
    {
        var constant = Summarise(Networks.Of(7, 7, (_, _) => 0.1), Generator.Path);
        var nothing = Summarise(new Matrix(7, 7), Generator.Path);

        Assert.Equal((0, 0), (Assert.Single(constant.Leading).Row, constant.Leading[0].Column));
        Assert.Equal(0, constant.Entropy!.Value, 1e-12);
        Assert.Empty(nothing.Leading);
        Assert.Null(nothing.Entropy);
    }

    private static (ModeTable Table, double Power, ModePower[] Leading, double? Entropy) Summarise(Matrix flows, Generator basis)
    {
        using var scratch = new Scratch();
        var spectrum = Spectrum.Of(Networks.Layout(basis, flows.Rows, flows.Columns), flows, scratch);
        var (table, power) = (new ModeTable(spectrum.Layout), spectrum.Bands().Power.Sum());
        var (leading, entropy) = table.Summarise(spectrum, power, 1000);
        return (table, power, leading, entropy);
    }
}
