using MathNet.Numerics.LinearAlgebra;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Uncertainty;

namespace SignedOT.Numerics.Tests.Uncertainty;

public class LeverageTests
{
    [Theory]
    [InlineData(6, 9, 1)]
    [InlineData(12, 12, 4)]
    public void What_is_left_open_is_what_a_dense_inverse_leaves(int rows, int columns, int oneIn)
    {
        var random = new Random(rows);
        var variances = new Matrix(rows, columns, [.. random.Sizes(rows * columns).Select(cell => random.Next(oneIn) == 0 ? cell : 0)]);

        AssertAsDense(variances);
    }

    [Fact]
    public void Pooling_the_small_columns_is_exact_where_they_are_in_proportion()
    {
        var random = new Random(3);
        var (rows, columns) = (random.Sizes(4), random.Sizes(150));

        AssertAsDense(new Matrix(4, 150, [.. rows.SelectMany(row => columns.Select(column => row * column))]));
    }

    [Fact]
    public void The_only_link_between_two_markets_is_pinned_down()
    {
        var variances = new Matrix(4, 4, [9, 2, 0, 0, 3, 1, 1e-6, 0, 0, 0, 5, 4, 0, 0, 1e-3, 7]);

        var open = Open(variances);

        Assert.Equal(0, open[1, 2]);
        Assert.True(open[1, 1] > 0.1);
    }

    private static Matrix Open(Matrix variances)
    {
        using var scratch = new Scratch();
        var (leverage, open) = (new Leverage(new DenseWeights(variances), scratch, default), new Matrix(variances.Rows, variances.Columns));
        for (var i = 0; i < variances.Rows; i++)
        {
            leverage.Open(i, variances.Row(i), open.Row(i));
        }

        return open;
    }

    private static void AssertAsDense(Matrix variances)
    {
        var (rows, columns, cells) = (variances.Rows, variances.Columns, variances.Values.ToArray());
        var totals = CreateMatrix.Dense(
            rows + columns, cells.Length, (total, cell) => total == cell / columns || total == rows + (cell % columns) ? 1.0 : 0);
        var inverse = (totals * CreateMatrix.DiagonalOfDiagonalArray(cells)).TransposeAndMultiply(totals).PseudoInverse();
        var expected = cells.Select((variance, cell) => variance * (1 - (variance * totals.Column(cell) * inverse * totals.Column(cell))));

        Near.Equal([.. expected], [.. Open(variances).Values.ToArray().Zip(cells, (open, variance) => open * variance)], 1e-7);
    }
}
