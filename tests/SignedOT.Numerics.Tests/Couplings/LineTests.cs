using SignedOT.Numerics.Couplings;

namespace SignedOT.Numerics.Tests.Couplings;

public class LineTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 30)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Absolute_sums_over_a_grid_match_their_definition(int seed)
    {
        var random = new Random(seed);
        var (length, count) = (random.Next(1, 400), random.Next(1, 70));
        var steps = seed % 2 == 0 ? random.Sizes(count, 4) : [.. Enumerable.Range(-count / 2, count).Select(k => Math.Pow(2, k))];
        double[] a = random.Normals(length), b = [.. random.Normals(length).Zip(random.Sizes(length, 3), (x, size) => x * size)];
        for (var j = 0; j < length; j += 5)
        {
            // Zeros of both signs, and cells that change sign exactly at a point of the grid.
            (a[j], b[j]) = random.GetItems([(0, b[j]), (-0.0, b[j]), (a[j], 0), (0, 0), (-steps[j % count], 1.0)], 1)[0];
        }

        var (sums, offset) = (new double[count], seed % 3 == 0 ? 0.7 : -0.0);
        new Lines(steps, length).AbsoluteSums(a, b, sums, offset);

        Assert.All(steps, (t, k) => Near.Equal(a.Zip(b, (x, y) => Math.Abs(x + offset + (t * y))).Sum(), sums[k], 1e-12));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_radix_sort_agrees_with_the_library(int seed)
    {
        var random = new Random(seed);
        double[] values = [0, 1, 1, double.MinValue, .. random.Normals(random.Next(300)).Select(z => Math.ScaleB(z, random.Next(-40, 40)))];

        Assert.Equal(values.Order(), RadixSort.Sorted(values));
    }

    [Fact]
    public void Buckets_serve_a_long_grid_but_not_one_with_a_repeated_step()
    {
        double[] steps = [.. Enumerable.Range(0, 32).Select(k => Math.Pow(1.3, k))];

        Assert.NotNull(SignChanges.For(steps, 64));
        Assert.Null(SignChanges.For([.. steps, steps[3]], 64));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_margins_of_a_separable_matrix_are_those_of_its_cells(int seed)
    {
        var random = new Random(seed);
        var cells = new SeparableCells(random.Normals(random.Next(1, 40)), [0, .. random.Normals(random.Next(40))]);
        var matrix = new Matrix(cells.Rows, cells.Columns);
        Cells.Combine(cells, null, 0, matrix);

        Margins expected = Margins.Of(matrix), actual = Margins.Of(cells);

        Near.Equal(expected.Sums, actual.Sums, 1e-13);
        Near.Equal(expected.AbsoluteSums, actual.AbsoluteSums, 1e-13);
        Near.Equal(expected.SquareSum, actual.SquareSum, 1e-13);
    }
}
