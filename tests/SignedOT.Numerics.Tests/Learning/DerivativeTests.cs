using SignedOT.Numerics.Analysis;
using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Tests.Learning;

/// <summary>The derivatives that were written by hand, against central differences.</summary>
public class DerivativeTests
{
    private const double Step = 1e-5;

    [Theory]
    [InlineData(7, 7, true)]
    [InlineData(5, 11, false)]
    public void The_surprise_changes_as_its_derivatives_say(int rows, int columns, bool oneSided)
    {
        var random = new Random(rows);
        var (sizes, (lent, owed)) = (random.Sizes(rows + columns, 0.5), random.Totals(rows, columns));
        var groups = Pooling.BySize(sizes, rows, oneSided);
        using var scratch = new Scratch();
        var start = new FreeCells(rows, columns, oneSided, [3], [], []).Restrict(null, PatternSign.Both, scratch);
        var period = groups.Pool(start, sizes, [.. lent, .. owed])!;
        var surprise = new Surprise(groups, sweeps: 200, scratch);
        var (logs, shape) = (random.Normals(groups.Rows * groups.Columns), new Shape(groups.Rows + groups.Columns));
        random.Normals(shape.Values.Length).CopyTo(shape.Values, 0);
        var (byLogs, byShape) = (new double[logs.Length], new Shape(shape.Volatility.Length));

        Assert.NotEqual(0, Value(byLogs, byShape));

        Near.Equal(Differences(logs, Alone), byLogs, 1e-5);
        Near.Equal(Differences(shape.Values, Alone), byShape.Values, 1e-5);

        double Alone() => Value(new double[logs.Length], new Shape(shape.Volatility.Length));

        double Value(double[] first, Shape second) =>
            surprise.Add(period, Array.ConvertAll(logs, Math.Exp), Vectors.Ones(groups.Rows), shape, first, second);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_draw_changes_as_its_derivatives_say(bool oneSided)
    {
        var (random, posterior) = (new Random(2), new Posterior(8, 8, oneSided));
        Vectors.Affine(posterior.Values, 0.3, random.Normals(posterior.Values.Length));
        var (noise, byLog, gradient) = (posterior.Noise(new Draws(3)), random.Normals(64), new double[posterior.Values.Length]);

        posterior.AddThroughDraw(noise, byLog, gradient);

        var expected = Differences(posterior.Values, () => Vectors.Dot(byLog, Array.ConvertAll(posterior.Factors(noise), Math.Log)));
        Near.Equal(expected, gradient, 1e-6);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(40)]
    public void An_inverse_and_its_determinant_agree_with_a_library(int size)
    {
        var factor = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(size, 2 * size, new Random(size).Normals(2 * size * size));
        var matrix = factor.TransposeAndMultiply(factor) / (2 * size);
        using var scratch = new Scratch();
        var block = Block.Zeros(size, size, scratch);
        matrix.ToRowMajorArray().CopyTo(block.Row(0, size * size));

        var logDeterminant = Blocks.Invert(block, size, Block.Zeros(size, 2 * size, scratch));

        Near.Equal(matrix.Inverse().ToRowMajorArray(), block.Row(0, size * size), 1e-11);
        Near.Equal(Math.Log(matrix.Determinant()), logDeterminant, 1e-11);
    }

    private static double[] Differences(double[] values, Func<double> function) => [.. values.ToArray().Select((value, k) =>
    {
        values[k] = value + Step;
        var above = function();
        values[k] = value - Step;
        var below = function();
        values[k] = value;
        return (above - below) / (2 * Step);
    })];
}
