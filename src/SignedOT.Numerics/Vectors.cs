using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics;

/// <summary>
/// Arithmetic on spans. The first span sets the length. Sums are taken in a fixed order, so a result does not depend on where
/// its operands lie in memory. Empty spans give zero, and NaN propagates.
/// </summary>
internal static class Vectors
{
    [MethodImpl(Kernel.Inline)]
    public static ReadOnlySpan<Vector<double>> Whole(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(Kernel.Inline)]
    public static Span<Vector<double>> Writable(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>Where the values that do not fill a vector begin.</summary>
    [MethodImpl(Kernel.Inline)]
    public static int Tail(int length) => length & -Vector<double>.Count;

    public static double[] Ones(int count)
    {
        var ones = new double[count];
        ones.AsSpan().Fill(1);
        return ones;
    }

    /// <summary>values[places[k]] for each k.</summary>
    public static double[] Gather(ReadOnlySpan<double> values, int[] places)
    {
        var gathered = new double[places.Length];
        Gather(values, places, gathered);
        return gathered;
    }

    /// <summary>target[k] = values[places[k]]</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Gather(ReadOnlySpan<double> values, int[] places, Span<double> target)
    {
        target = target[..places.Length];
        for (var k = 0; k < places.Length; k++)
        {
            target[k] = values[places[k]];
        }
    }

    /// <summary>target[places[k]] = values[k]</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Scatter(ReadOnlySpan<double> values, int[] places, Span<double> target)
    {
        values = values[..places.Length];
        for (var k = 0; k < places.Length; k++)
        {
            target[places[k]] = values[k];
        }
    }

    [MethodImpl(Kernel.Inline)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Lanes.AreWide ? Dot<Wide>(x, y) : Dot<Portable>(x, y);

    [MethodImpl(Kernel.Loop)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        var sums = Vector<double>.Zero;
        foreach (var values in Whole(x))
        {
            sums += values;
        }

        var sum = Vector.Sum(sums);
        foreach (var value in x[Tail(x.Length)..])
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(Kernel.Loop)]
    public static double LargestMagnitude(ReadOnlySpan<double> x)
    {
        var lanes = Vector<double>.Zero;
        foreach (var values in Whole(x))
        {
            lanes = Vector.Max(lanes, Vector.Abs(values));
        }

        var largest = 0.0;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        foreach (var value in x[Tail(x.Length)..])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>target += factor · x</summary>
    [MethodImpl(Kernel.Loop)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        var targets = Writable(target);
        var values = Whole(x[..target.Length]);
        var factors = new Vector<double>(factor);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] = Vector.MultiplyAddEstimate(factors, values[i], targets[i]);
        }

        for (var i = Tail(target.Length); i < target.Length; i++)
        {
            target[i] = double.MultiplyAddEstimate(factor, x[i], target[i]);
        }
    }

    /// <summary>target = factor · x + shift</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Affine(Span<double> target, double factor, ReadOnlySpan<double> x, double shift = 0)
    {
        var targets = Writable(target);
        var values = Whole(x[..target.Length]);
        Vector<double> factors = new(factor), shifts = new(shift);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] = Vector.MultiplyAddEstimate(factors, values[i], shifts);
        }

        for (var i = Tail(target.Length); i < target.Length; i++)
        {
            target[i] = double.MultiplyAddEstimate(factor, x[i], shift);
        }
    }

    /// <summary>target ∘= factor · x</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> x, double factor = 1)
    {
        var targets = Writable(target);
        var values = Whole(x[..target.Length]);
        var factors = new Vector<double>(factor);
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] *= factors * values[i];
        }

        for (var i = Tail(target.Length); i < target.Length; i++)
        {
            target[i] *= factor * x[i];
        }
    }

    /// <summary>target = |x| where x has one of the chosen signs, and 0 elsewhere.</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Rectify(Span<double> target, ReadOnlySpan<double> x, bool positive, bool negative)
    {
        var targets = Writable(target);
        var values = Whole(x[..target.Length]);
        double up = positive ? 1 : 0, down = negative ? -1 : 0;
        for (var i = 0; i < targets.Length; i++)
        {
            targets[i] = Vector.Abs(Vector.MaxNative(up * values[i], down * values[i]));
        }

        for (var i = Tail(target.Length); i < target.Length; i++)
        {
            target[i] = Math.Abs(Math.Max(up * x[i], down * x[i]));
        }
    }

    /// <summary>Raises values that are not negative to a power. Zero stays zero, whatever the power.</summary>
    [MethodImpl(Kernel.Loop)]
    public static void Raise(Span<double> target, double power)
    {
        var done = 0;
        if (power is 0.5 or 0.75)
        {
            // The default powers are square roots, which are many times faster than Pow.
            foreach (ref var values in Writable(target))
            {
                var root = Vector.SquareRoot(values);
                values = power == 0.5 ? root : root * Vector.SquareRoot(root);
            }

            done = Tail(target.Length);
        }

        foreach (ref var value in target[done..])
        {
            value = value == 0 || power == 1 ? value : Math.Pow(value, power);
        }
    }

    [MethodImpl(Kernel.Loop)]
    private static double Dot<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y) where T : unmanaged, ILanes<T>
    {
        ref var left = ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(x));
        ref var right = ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(y[..x.Length]));
        nint count = x.Length / T.Count, i = 0;

        // Four running sums hide the latency of the multiply-add.
        T a = default, b = default, c = default, d = default;
        for (; i + 4 <= count; i += 4, left = ref Unsafe.Add(ref left, 4), right = ref Unsafe.Add(ref right, 4))
        {
            a = T.MultiplyAdd(left, right, a);
            b = T.MultiplyAdd(Unsafe.Add(ref left, 1), Unsafe.Add(ref right, 1), b);
            c = T.MultiplyAdd(Unsafe.Add(ref left, 2), Unsafe.Add(ref right, 2), c);
            d = T.MultiplyAdd(Unsafe.Add(ref left, 3), Unsafe.Add(ref right, 3), d);
        }

        for (; i < count; i++, left = ref Unsafe.Add(ref left, 1), right = ref Unsafe.Add(ref right, 1))
        {
            a = T.MultiplyAdd(left, right, a);
        }

        var sum = T.Sum(a + b + (c + d));
        for (var k = (int)count * T.Count; k < x.Length; k++)
        {
            sum += x[k] * y[k];
        }

        return sum;
    }
}
