using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Couplings;

/// <summary>Sums over a + t·b for a whole grid of t, while the two lines are in the first-level cache.</summary>
/// <param name="grid">The values of t.</param>
/// <param name="length">About how long the lines are.</param>
internal sealed class Lines(double[] grid, int length)
{
    private const int AtOnce = 8;

    private readonly SignChanges? _signChanges = SignChanges.For(grid, length);

    /// <summary>sums[k] = Σ |a + offset + grid[k]·b|</summary>
    public void AbsoluteSums(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sums, double offset = 0)
    {
        sums.Clear();
        var done = _signChanges?.AddAbsoluteSums(a, offset, b, sums) ?? 0;
        if (done == a.Length)
        {
            return;
        }

        if (Lanes.AreWide)
        {
            AddAbsoluteSums<Wide>(a[done..], offset, b[done..], grid, sums);
        }
        else
        {
            AddAbsoluteSums<Portable>(a[done..], offset, b[done..], grid, sums);
        }
    }

    /// <summary>sums[k] += Σ |truth| over the cells where a + grid[k]·b has the sign of the truth.</summary>
    [MethodImpl(Kernel.Loop)]
    public void AddAgreement(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> truth, Span<double> sums)
    {
        var steps = grid;
        var bases = Vectors.Whole(a);
        ReadOnlySpan<Vector<double>> slopes = Vectors.Whole(b)[..bases.Length], truths = Vectors.Whole(truth)[..bases.Length];
        for (var k = 0; k < steps.Length; k++)
        {
            Vector<double> lanes = default, step = new(steps[k]);
            for (var j = 0; j < bases.Length; j++)
            {
                var agrees = Vector.GreaterThan(Vector.MultiplyAddEstimate(step, slopes[j], bases[j]) * truths[j], Vector<double>.Zero);
                lanes += Vector.Abs(truths[j]) & Vector.AsVectorDouble(agrees);
            }

            var sum = Vector.Sum(lanes);
            for (var j = Vectors.Tail(a.Length); j < a.Length; j++)
            {
                sum += double.MultiplyAddEstimate(steps[k], b[j], a[j]) * truth[j] > 0 ? Math.Abs(truth[j]) : 0;
            }

            sums[k] += sum;
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static unsafe void AddAbsoluteSums<T>(
        ReadOnlySpan<double> a, double offset, ReadOnlySpan<double> b, double[] steps, Span<double> sums)
        where T : unmanaged, ILanes<T>
    {
        var bases = Lanes.Whole<T>(a);
        var slopes = Lanes.Whole<T>(b)[..bases.Length];
        var k = 0;
        fixed (double* all = steps)
        {
            // Eight running sums keep every arithmetic unit busy, and leave registers for nothing else: the steps stay in memory.
            for (var t = all; k + AtOnce <= steps.Length; k += AtOnce, t += AtOnce)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default;
                T s4 = default, s5 = default, s6 = default, s7 = default;
                for (var j = 0; j < bases.Length; j++)
                {
                    T x = bases[j] + T.Of(offset), y = slopes[j];
                    s0 += Magnitude(x, y, t[0]);
                    s1 += Magnitude(x, y, t[1]);
                    s2 += Magnitude(x, y, t[2]);
                    s3 += Magnitude(x, y, t[3]);
                    s4 += Magnitude(x, y, t[4]);
                    s5 += Magnitude(x, y, t[5]);
                    s6 += Magnitude(x, y, t[6]);
                    s7 += Magnitude(x, y, t[7]);
                }

                var group = sums.Slice(k, AtOnce);
                group[0] += T.Sum(s0);
                group[1] += T.Sum(s1);
                group[2] += T.Sum(s2);
                group[3] += T.Sum(s3);
                group[4] += T.Sum(s4);
                group[5] += T.Sum(s5);
                group[6] += T.Sum(s6);
                group[7] += T.Sum(s7);
            }
        }

        for (; k < steps.Length; k++)
        {
            var (sum, step) = (default(T), steps[k]);
            for (var j = 0; j < bases.Length; j++)
            {
                sum += Magnitude(bases[j] + T.Of(offset), slopes[j], step);
            }

            sums[k] += T.Sum(sum);
        }

        for (var j = bases.Length * T.Count; j < a.Length; j++)
        {
            for (k = 0; k < steps.Length; k++)
            {
                sums[k] += Math.Abs(double.MultiplyAddEstimate(steps[k], b[j], a[j] + offset));
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static T Magnitude<T>(T a, T b, double step) where T : unmanaged, ILanes<T> =>
        T.Abs(T.MultiplyAdd(T.Of(step), b, a));
}
