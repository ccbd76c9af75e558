using SignedOT.Numerics;

namespace SignedOT.Benchmarks;

internal static class Inputs
{
    public static double[] Numbers(int count, double shift = 0)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() + shift)];
    }

    public static Matrix Square(int size)
    {
        var matrix = Matrix.Aligned(size, size);
        Numbers(size * size, -0.5).CopyTo(matrix.Values);
        return matrix;
    }
}
