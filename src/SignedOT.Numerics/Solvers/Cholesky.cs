using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// A = L·Lᵀ in place, for a preconditioner. Unlike a library's it is vectorised, and it never fails: a pivot that rounding has eaten is
/// raised, which costs the iteration a few steps at worst.
/// </summary>
internal sealed class Cholesky
{
    // These rows stay in cache while every earlier row passes by once.
    private const int RowsAtOnce = 16;

    private readonly Matrix _lower;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky(Matrix matrix)
    {
        _lower = matrix;
        for (var top = 0; top < matrix.Rows; top += RowsAtOnce)
        {
            var bottom = Math.Min(top + RowsAtOnce, matrix.Rows);
            for (var j = 0; j < bottom; j++)
            {
                var pivotRow = matrix.Row(j);
                if (j >= top)
                {
                    pivotRow[j] = Math.Sqrt(Math.Max(pivotRow[j] - Vectors.Dot(pivotRow[..j], pivotRow), 1e-14 * pivotRow[j]));
                }

                for (var i = Math.Max(top, j + 1); i < bottom; i++)
                {
                    var row = matrix.Row(i);
                    row[j] = (row[j] - Vectors.Dot(row[..j], pivotRow)) / pivotRow[j];
                }
            }
        }
    }

    public void Solve(Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (values[i] - Vectors.Dot(values[..i], _lower.Row(i))) / _lower[i, i];
        }

        for (var i = values.Length - 1; i >= 0; i--)
        {
            values[i] /= _lower[i, i];
            Vectors.AddScaled(values[..i], -values[i], _lower.Row(i));
        }
    }
}
