using MathNet.Numerics.Distributions;

namespace SignedOT.Numerics.Tests;

/// <summary>Seeded random inputs.</summary>
internal static class RandomInputs
{
    public static double[] Normals(this Random random, int count) => [.. Normal.Samples(random, 0, 1).Take(count)];

    public static double[] Sizes(this Random random, int count, double spread = 1) =>
        [.. random.Normals(count).Select(z => Math.Exp(spread * z))];

    public static Matrix Normals(this Random random, int rows, int columns) => new(rows, columns, random.Normals(rows * columns));

    /// <summary>Row and column totals with the same sum, which is not zero.</summary>
    public static (double[] Rows, double[] Columns) Totals(this Random random, int rows, int columns)
    {
        double[] p = random.Normals(rows), q = random.Normals(columns);
        var shift = (p.Sum() - q.Sum()) / columns;
        return (p, [.. q.Select(value => value + shift)]);
    }

    public static Matrix Links(this Random random, int count)
    {
        var links = new Matrix(count, count);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                links[i, j] = links[j, i] = 0.2 + random.NextDouble();
            }
        }

        return links;
    }
}
