using MathNet.Numerics.LinearAlgebra;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Generators;

/// <summary>Diagonalises a graph's Laplacian, D − W.</summary>
internal static class GraphEigensystem
{
    public static Eigensystem Of(Matrix weights)
    {
        var count = weights.Rows;
        var decomposition = Laplacian(weights).Evd(Symmetricity.Symmetric);
        double[] scales = [0, .. decomposition.EigenValues.Skip(1).Select(value => value.Real)];
        if (count > 1 && !(scales[1] > 1e-14 * scales[^1]))
        {
            throw new ArgumentException("The graph is not connected, or is held together only by links too weak to tell from rounding.");
        }

        // Column by column is one eigenvector after another. The first is set exactly, and the rest made orthogonal to it.
        var vectors = new Matrix(count, count, decomposition.EigenVectors.ToColumnMajorArray());
        vectors.Row(0).Fill(1 / Math.Sqrt(count));
        for (var k = 1; k < count; k++)
        {
            Vectors.Affine(vectors.Row(k), 1, vectors.Row(k), -Vectors.Sum(vectors.Row(k)) / count);
        }

        return new Eigensystem(new DenseBasis(vectors), scales, Structure.General);
    }

    private static Matrix<double> Laplacian(Matrix weights)
    {
        var laplacian = Matrix<double>.Build.Dense(weights.Rows, weights.Rows);
        for (var i = 0; i < weights.Rows; i++)
        {
            for (var j = 0; j < weights.Columns; j++)
            {
                if (weights.Rows != weights.Columns || weights[i, j] != weights[j, i] || !(weights[i, j] >= 0))
                {
                    throw new ArgumentException("A graph's weights must be a symmetric matrix with no negative cell.");
                }

                if (i != j)
                {
                    laplacian[i, j] = -weights[i, j];
                    laplacian[i, i] += weights[i, j];
                }
            }
        }

        return laplacian;
    }
}
