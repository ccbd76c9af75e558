namespace SignedOT.Numerics.Tests;

/// <summary>Comparisons relative to the largest expected value.</summary>
internal static class Near
{
    public static void Equal(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance, string what = "")
    {
        Assert.Equal(expected.Length, actual.Length);
        double size = 0, error = 0;
        for (var k = 0; k < expected.Length; k++)
        {
            (size, error) = (Math.Max(size, Math.Abs(expected[k])), Math.Max(error, Math.Abs(expected[k] - actual[k])));
        }

        Assert.True(error <= tolerance * size, $"{what} is off by {error:e1} in {size:e1}");
    }

    public static void Equal(double expected, double actual, double tolerance, string what = "") =>
        Equal([expected], [actual], tolerance, what);
}
