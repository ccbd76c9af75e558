using MathNet.Numerics.LinearAlgebra;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Solvers;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace SignedOT.Numerics.Tests.Solvers;

/// <summary>The model as one linear system, with generators built from their graphs and no transform anywhere.</summary>
internal static class DenseSystem
{
    public static (Generator Fast, Dense Matrix) Side(string name, int count) => name switch
    {
        "laplacian" => (Generator.Laplacian(), Ring(count)),
        "path" => (Generator.Path, OfGraph(Dense.Build.Dense(count, count, (i, j) => Math.Abs(i - j) == 1 ? 1 : 0))),
        "complete" => (Generator.Complete, Dense.Build.DenseIdentity(count) - (1.0 / count)),
        "local" => (Generator.Local, Dense.Build.DenseIdentity(count) / 2),
        "continuum" => (Generator.Continuum(), Circulant(Squares(count))),
        "symbol" => (Generator.Symbol(Uneven(count)), Circulant(Uneven(count))),
        "torus" => (Generator.Laplacian(2, 4), Sum(Ring(2), Ring(4))),
        "continuum-torus" => (Generator.Continuum(3, 3), Sum(Circulant(Squares(3)), Circulant(Squares(3)))),
        "hypercube" => (Generator.Hypercube, Sum(Ring(2), Sum(Ring(2), Ring(2)))),
        "graph" when new Random(3).Links(count) is var links =>
            (Generator.Graph(links), OfGraph(Dense.Build.Dense(count, count, (i, j) => links[i, j]))),
        "half-path" => (Generator.Path.WithExponent(0.5), Power(Side("path", count).Matrix, 0.5)),
        "steep-ring" => (Generator.Laplacian().WithExponent(1.5), Power(Ring(count), 1.5)),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>
    /// Stationarity and the totals together. The free constants make the system singular, so it is solved by least squares.
    /// </summary>
    public static (Matrix Flows, double Energy, Matrix Gradient) Solve(Problem problem, Dense rows, Dense columns, double epsilon)
    {
        var (joint, width) = (Sum(rows, columns), columns.RowCount);
        var (cells, entities) = (joint.RowCount, problem.Rows + problem.Columns);
        var system = Dense.Build.Dense(cells + entities, cells + entities);
        system.SetSubMatrix(0, 0, joint);
        var right = Vector<double>.Build.Dense(cells + entities);
        var flows = new Matrix(problem.Rows, problem.Columns);
        for (var k = 0; k < problem.Known.Length; k++)
        {
            flows.Values[problem.Free.KnownCells[k]] = problem.Known[k];
        }

        right.SetSubVector(cells, entities, Vector<double>.Build.Dense(problem.Totals));
        var pairs = (from i in Enumerable.Range(0, problem.Rows) from j in Enumerable.Range(0, problem.Columns) select (i, j)).ToList();
        foreach (var (i, j) in pairs)
        {
            var cell = (i * width) + j;
            right[cell] = -problem.Scale[i, j] * (problem.Cost?[i, j] ?? 0) / epsilon;
            foreach (var total in new[] { cells + i, cells + problem.Rows + j })
            {
                system[total, cell] = system[cell, total] = problem.Scale[i, j];
                right[total] -= flows[i, j];
            }
        }

        var decomposition = system.Evd(Symmetricity.Symmetric);
        var inverses = decomposition.EigenValues.Map(value => Math.Abs(value.Real) > 1e-11 ? 1 / value.Real : 0, Zeros.Include);
        var vectors = decomposition.EigenVectors;
        var density = (vectors * vectors.TransposeThisAndMultiply(right).PointwiseMultiply(inverses)).SubVector(0, cells);
        var (slope, gradient) = (joint * density, new Matrix(problem.Rows, problem.Columns));
        foreach (var (i, j) in pairs)
        {
            flows[i, j] += problem.Scale[i, j] * density[(i * width) + j];
            gradient[i, j] = epsilon * slope[(i * width) + j];
        }

        return (flows, density * slope / 2, gradient);
    }

    public static Dense Sum(Dense a, Dense b) =>
        a.KroneckerProduct(Dense.Build.DenseIdentity(b.RowCount)) + Dense.Build.DenseIdentity(a.RowCount).KroneckerProduct(b);

    private static Dense OfGraph(Dense weights) => Dense.Build.DenseOfDiagonalVector(weights.RowSums()) - weights;

    private static Dense Ring(int count)
    {
        var next = Dense.Build.Dense(count, count, (i, j) => (i + 1) % count == j ? 1 : 0);
        return OfGraph(next + next.Transpose());
    }

    private static double[] Squares(int count) => [.. Enumerable.Range(0, count).Select(k => Math.Pow(Math.Min(k, count - k), 2))];

    private static double[] Uneven(int count) => [.. Squares(count).Select(square => square == 0 ? 0 : 1 + (square % 3))];

    private static Dense Circulant(double[] symbol) => Dense.Build.Dense(
        symbol.Length,
        symbol.Length,
        (i, j) => symbol.Select((value, k) => value * double.CosPi(2.0 * k * (i - j) / symbol.Length)).Average());

    private static Dense Power(Dense matrix, double exponent)
    {
        var decomposition = matrix.Evd(Symmetricity.Symmetric);
        var values = decomposition.EigenValues;
        var powers =
            Dense.Build.DenseDiagonal(matrix.RowCount, matrix.RowCount, k => k == 0 ? 0 : Math.Pow(values[k].Real, exponent));
        return decomposition.EigenVectors * powers * decomposition.EigenVectors.Transpose();
    }
}
