using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Tests.Transforms;

public class BasisTests
{
    // Primes that suit Rader and primes that need padding, a prime's square, two large primes together, and the real panels' sizes.
    public static TheoryData<int> AwkwardLengths => [379, 719, 961, 1009, 1024, 1137, 1439, 1739, 2039, 4548, 4549];

    [Fact]
    public void Every_short_length_matches_the_definitions()
    {
        for (var length = 1; length <= 130; length++)
        {
            Length_matches_the_definitions(length);
        }
    }

    [Theory]
    [MemberData(nameof(AwkwardLengths))]
    public void Length_matches_the_definitions(int length)
    {
        Check(FourierBasis.Hartley([length]), (k, i) => Cas((double)(k * i % length) / length) / Math.Sqrt(length));
        Check(
            FourierBasis.Cosine(length),
            (k, i) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / length) * double.CosPi(k * ((2 * i) + 1) % (4 * length) / (2.0 * length)));
    }

    [Fact]
    public void Both_methods_for_large_primes_are_among_the_lengths_tested()
    {
        Assert.True(Factorisation.IsSmooth(379 - 1));
        Assert.False(Factorisation.IsSmooth(1439 - 1));
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(1, 6)]
    [InlineData(13, 10)]
    [InlineData(44, 23)]
    public void A_product_group_matches_the_definition(int first, int second) => Check(
        FourierBasis.Hartley([first, second]),
        (k, i) => Cas(((double)(k / second * (i / second)) / first) + ((double)(k % second * (i % second)) / second))
            / Math.Sqrt(first * second));

    [Fact]
    public void A_hypercube_has_the_Walsh_Hadamard_basis()
    {
        for (var bits = 1; bits <= 10; bits++)
        {
            var length = 1 << bits;
            Check(Generator.Hypercube.On(length).Basis, (k, i) => (int.PopCount(k & i) % 2 == 0 ? 1 : -1) / Math.Sqrt(length));
        }
    }

    [Fact]
    public void The_reflection_is_orthonormal_and_starts_with_the_constant()
    {
        const int Length = 9;
        Check(new ReflectionBasis(Length), (k, i) => k == 0 || i == 0 ? 1 / 3.0 : (k == i ? 1 : 0) - (1 / 6.0));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 37)]
    [InlineData(64, 16)]
    [InlineData(379, 23)]
    [InlineData(19, 1137)]
    public void A_matrix_is_transformed_as_its_rows_and_then_its_columns_are(int rows, int columns)
    {
        var space = new ModeSpace(Generator.Path, Generator.Laplacian(), rows, columns);
        var matrix = new Random(rows).Normals(rows, columns);
        Matrix expected = new(rows, columns), actual = new(rows, columns);
        for (var i = 0; i < rows; i++)
        {
            space.ColumnBasis.Forward(matrix.Row(i), expected.Row(i));
        }

        for (var j = 0; j < columns; j++)
        {
            var column = Enumerable.Range(0, rows).Select(i => expected[i, j]).ToArray();
            space.RowBasis.Forward(column, column);
            for (var i = 0; i < rows; i++)
            {
                expected[i, j] = column[i];
            }
        }

        space.Forward(matrix, actual);
        Near.Equal(expected.Values, actual.Values, 1e-13);
        space.Inverse(expected, actual);
        Near.Equal(matrix.Values, actual.Values, 1e-13);
    }

    [Fact]
    public void What_a_reused_buffer_held_does_not_reach_the_result()
    {
        var space = new ModeSpace(Generator.Path, Generator.Path, 31, 31);
        Matrix matrix = new Random(1).Normals(31, 31), spectrum = new(31, 31), rebuilt = new(31, 31);
        space.Forward(matrix, spectrum);
        using (var dirty = new Scratch())
        {
            for (var length = 1; length < 4096; length += 128)
            {
                dirty.Span(length).Fill(double.NaN);
            }
        }

        space.Inverse(spectrum, rebuilt);

        Near.Equal(matrix.Values, rebuilt.Values, 1e-13);
    }

    private static double Cas(double turns) => double.CosPi(2 * turns) + double.SinPi(2 * turns);

    private static void Check(Basis basis, Func<int, int, double> definition)
    {
        var signal = new Random(basis.Length).Normals(basis.Length);
        var expected = Enumerable.Range(0, basis.Length)
            .Select(k => Enumerable.Range(0, basis.Length).Sum(i => definition(k, i) * signal[i])).ToArray();
        var actual = new double[basis.Length];

        basis.Forward(signal, actual);
        Near.Equal(expected, actual, 1e-13, $"The transform of length {basis.Length}");
        basis.Inverse(expected, actual);
        Near.Equal(signal, actual, 1e-13, $"The inverse of length {basis.Length}");
    }
}
