using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// A = L·Lᵀ in place, for a preconditioner. Unlike a library's it is vectorised, and it never fails: a pivot that rounding has eaten is
/// raised, which costs the iteration a few steps at worst.
/// </summary>
internal sealed class Cholesky
{
    // The pivots' rows stay in cache while every later row passes by once.
    private const int ColumnsAtOnce = 32;
    private const int RowsAtOnce = 4;

    private readonly Matrix _lower;

    public Cholesky(Matrix matrix)
    {
        _lower = matrix;
        for (var left = 0; left < matrix.Rows; left += ColumnsAtOnce)
        {
            var (first, end) = (left, Math.Min(left + ColumnsAtOnce, matrix.Rows));
            FactorPivots(first, end);
            Cores.ForRuns((matrix.Rows - end + RowsAtOnce - 1) / RowsAtOnce, (long)ColumnsAtOnce * end / 2, (from, to) =>
            {
                for (var top = end + (from * RowsAtOnce); top < end + (to * RowsAtOnce); top += RowsAtOnce)
                {
                    if (Lanes.AreWide)
                    {
                        FactorRows<Wide>(top, first, end);
                    }
                    else
                    {
                        FactorRows<Portable>(top, first, end);
                    }
                }
            });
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

    [MethodImpl(Kernel.Loop)]
    private void FactorPivots(int first, int end)
    {
        for (var j = first; j < end; j++)
        {
            var pivotRow = _lower.Row(j);
            pivotRow[j] = Math.Sqrt(Math.Max(pivotRow[j] - Vectors.Dot(pivotRow[..j], pivotRow), 1e-14 * pivotRow[j]));
            for (var i = j + 1; i < end; i++)
            {
                var row = _lower.Row(i);
                row[j] = (row[j] - Vectors.Dot(row[..j], pivotRow)) / pivotRow[j];
            }
        }
    }

    // Four rows against two pivots: eight sums from six loads. There is a row below only where the pivots are a whole, even number.
    [MethodImpl(Kernel.Loop)]
    private unsafe void FactorRows<T>(int top, int first, int end) where T : unmanaged, ILanes<T>
    {
        // Past the end, the last row is read again, and nothing is written.
        var last = _lower.Rows - 1;
        fixed (double* a = _lower.Row(top), b = _lower.Row(Math.Min(top + 1, last)))
        fixed (double* c = _lower.Row(Math.Min(top + 2, last)), d = _lower.Row(Math.Min(top + 3, last)))
        {
            for (var j = first; j < end; j += 2)
            {
                fixed (double* p = _lower.Row(j), q = _lower.Row(j + 1))
                {
                    T ap = default, bp = default, cp = default, dp = default, aq = default, bq = default, cq = default, dq = default;
                    nint k = 0;
                    for (; k + T.Count <= j; k += T.Count)
                    {
                        T pk = *(T*)(p + k), qk = *(T*)(q + k), x = *(T*)(a + k);
                        ap = T.MultiplyAdd(x, pk, ap);
                        aq = T.MultiplyAdd(x, qk, aq);
                        x = *(T*)(b + k);
                        bp = T.MultiplyAdd(x, pk, bp);
                        bq = T.MultiplyAdd(x, qk, bq);
                        x = *(T*)(c + k);
                        cp = T.MultiplyAdd(x, pk, cp);
                        cq = T.MultiplyAdd(x, qk, cq);
                        x = *(T*)(d + k);
                        dp = T.MultiplyAdd(x, pk, dp);
                        dq = T.MultiplyAdd(x, qk, dq);
                    }

                    Finish(a, p, q, k, j, T.Sum(ap), T.Sum(aq));
                    Finish(top + 1 <= last ? b : null, p, q, k, j, T.Sum(bp), T.Sum(bq));
                    Finish(top + 2 <= last ? c : null, p, q, k, j, T.Sum(cp), T.Sum(cq));
                    Finish(top + 3 <= last ? d : null, p, q, k, j, T.Sum(dp), T.Sum(dq));
                }
            }
        }
    }

    // Adds the terms from k that fill no vector, and solves for the row's cells j and j + 1.
    [MethodImpl(Kernel.Inline)]
    private static unsafe void Finish(double* row, double* p, double* q, nint k, nint j, double withP, double withQ)
    {
        if (row == null)
        {
            return;
        }

        for (; k < j; k++)
        {
            withP += row[k] * p[k];
            withQ += row[k] * q[k];
        }

        row[j] = (row[j] - withP) / p[j];
        row[j + 1] = (row[j + 1] - withQ - (row[j] * q[j])) / q[j + 1];
    }
}
