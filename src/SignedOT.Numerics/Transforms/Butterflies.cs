using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>A short discrete Fourier transform in place, on samples <c>stride</c> apart, with its twiddle factors.</summary>
internal unsafe interface IButterfly
{
    static abstract int Radix { get; }

    static abstract void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle;
}

internal readonly unsafe struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> a = x[0], b = TTwiddle.Before(x[stride], twiddles);
        x[0] = a + b;
        x[stride] = TTwiddle.After(a - b, twiddles);
    }
}

internal readonly unsafe struct Radix3 : IButterfly
{
    public static int Radix => 3;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> a = x[0], b = TTwiddle.Before(x[stride], twiddles), c = TTwiddle.Before(x[2 * stride], twiddles + 1);
        var sum = b + c;
        var even = a.Plus(T.Of(-0.5), sum);
        var odd = T.Of(0.86602540378443864676) * (b - c);
        x[0] = a + sum;
        x[stride] = TTwiddle.After(even.MinusI(odd), twiddles);
        x[2 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 1);
    }
}

internal readonly unsafe struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> a = x[0], b = TTwiddle.Before(x[stride], twiddles);
        Packet<T> c = TTwiddle.Before(x[2 * stride], twiddles + 1), d = TTwiddle.Before(x[3 * stride], twiddles + 2);
        Packet<T> evenSum = a + c, evenDifference = a - c, oddSum = b + d, oddDifference = b - d;
        x[0] = evenSum + oddSum;
        x[stride] = TTwiddle.After(evenDifference.MinusI(oddDifference), twiddles);
        x[2 * stride] = TTwiddle.After(evenSum - oddSum, twiddles + 1);
        x[3 * stride] = TTwiddle.After(evenDifference.PlusI(oddDifference), twiddles + 2);
    }
}

internal readonly unsafe struct Radix5 : IButterfly
{
    // Cosines and sines of 2πk/5.
    private const double Cos1 = 0.30901699437494742410, Cos2 = -0.80901699437494742410;
    private const double Sin1 = 0.95105651629515357212, Sin2 = 0.58778525229247312917;

    public static int Radix => 5;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> first = x[0], a = TTwiddle.Before(x[stride], twiddles);
        Packet<T> b = TTwiddle.Before(x[2 * stride], twiddles + 1), c = TTwiddle.Before(x[3 * stride], twiddles + 2);
        Packet<T> d = TTwiddle.Before(x[4 * stride], twiddles + 3);
        Packet<T> sum1 = a + d, difference1 = a - d, sum2 = b + c, difference2 = b - c;
        x[0] = first + sum1 + sum2;

        var even = first.Plus(T.Of(Cos1), sum1).Plus(T.Of(Cos2), sum2);
        var odd = (T.Of(Sin1) * difference1).Plus(T.Of(Sin2), difference2);
        x[stride] = TTwiddle.After(even.MinusI(odd), twiddles);
        x[4 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 3);

        even = first.Plus(T.Of(Cos2), sum1).Plus(T.Of(Cos1), sum2);
        odd = (T.Of(Sin2) * difference1).Plus(T.Of(-Sin1), difference2);
        x[2 * stride] = TTwiddle.After(even.MinusI(odd), twiddles + 1);
        x[3 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 2);
    }
}

internal readonly unsafe struct Radix6 : IButterfly
{
    public static int Radix => 6;

    // Two and three share no factor, so the samples can be paired in a way that needs no twiddle between the two steps.
    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> a = x[0], b = TTwiddle.Before(x[3 * stride], twiddles + 2);
        Packet<T> sum0 = a + b, difference0 = a - b;
        a = TTwiddle.Before(x[2 * stride], twiddles + 1);
        b = TTwiddle.Before(x[5 * stride], twiddles + 4);
        Packet<T> sum1 = a + b, difference1 = a - b;
        a = TTwiddle.Before(x[4 * stride], twiddles + 3);
        b = TTwiddle.Before(x[stride], twiddles);
        Packet<T> sum2 = a + b, difference2 = a - b;

        var rest = sum1 + sum2;
        var even = sum0.Plus(T.Of(-0.5), rest);
        var odd = T.Of(0.86602540378443864676) * (sum1 - sum2);
        x[0] = sum0 + rest;
        x[4 * stride] = TTwiddle.After(even.MinusI(odd), twiddles + 3);
        x[2 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 1);

        rest = difference1 + difference2;
        even = difference0.Plus(T.Of(-0.5), rest);
        odd = T.Of(0.86602540378443864676) * (difference1 - difference2);
        x[3 * stride] = TTwiddle.After(difference0 + rest, twiddles + 2);
        x[stride] = TTwiddle.After(even.MinusI(odd), twiddles);
        x[5 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 4);
    }
}

internal readonly unsafe struct Radix7 : IButterfly
{
    // Cosines and sines of 2πk/7.
    private const double Cos1 = 0.62348980185873353053, Cos2 = -0.22252093395631440429, Cos3 = -0.90096886790241912624;
    private const double Sin1 = 0.78183148246802980871, Sin2 = 0.97492791218182360702, Sin3 = 0.43388373911755812048;

    public static int Radix => 7;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        Packet<T> first = x[0], a = TTwiddle.Before(x[stride], twiddles), b = TTwiddle.Before(x[6 * stride], twiddles + 5);
        Packet<T> sum1 = a + b, difference1 = a - b;
        a = TTwiddle.Before(x[2 * stride], twiddles + 1);
        b = TTwiddle.Before(x[5 * stride], twiddles + 4);
        Packet<T> sum2 = a + b, difference2 = a - b;
        a = TTwiddle.Before(x[3 * stride], twiddles + 2);
        b = TTwiddle.Before(x[4 * stride], twiddles + 3);
        Packet<T> sum3 = a + b, difference3 = a - b;
        x[0] = first + sum1 + sum2 + sum3;

        var even = first.Plus(T.Of(Cos1), sum1).Plus(T.Of(Cos2), sum2).Plus(T.Of(Cos3), sum3);
        var odd = (T.Of(Sin1) * difference1).Plus(T.Of(Sin2), difference2).Plus(T.Of(Sin3), difference3);
        x[stride] = TTwiddle.After(even.MinusI(odd), twiddles);
        x[6 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 5);

        even = first.Plus(T.Of(Cos2), sum1).Plus(T.Of(Cos3), sum2).Plus(T.Of(Cos1), sum3);
        odd = (T.Of(Sin2) * difference1).Plus(T.Of(-Sin3), difference2).Plus(T.Of(-Sin1), difference3);
        x[2 * stride] = TTwiddle.After(even.MinusI(odd), twiddles + 1);
        x[5 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 4);

        even = first.Plus(T.Of(Cos3), sum1).Plus(T.Of(Cos1), sum2).Plus(T.Of(Cos2), sum3);
        odd = (T.Of(Sin3) * difference1).Plus(T.Of(-Sin1), difference2).Plus(T.Of(Sin2), difference3);
        x[3 * stride] = TTwiddle.After(even.MinusI(odd), twiddles + 2);
        x[4 * stride] = TTwiddle.After(even.PlusI(odd), twiddles + 3);
    }
}

internal readonly unsafe struct Radix8 : IButterfly
{
    private const double RootHalf = 0.70710678118654752440;

    public static int Radix => 8;

    [MethodImpl(Kernel.Inline)]
    public static void Run<T, TTwiddle>(Packet<T>* x, nint stride, Complex* twiddles)
        where T : unmanaged, ILanes<T> where TTwiddle : struct, ITwiddle
    {
        // The odd samples' transform of length 4, with its second and fourth outputs turned by an eighth and three eighths.
        Packet<T> a = TTwiddle.Before(x[stride], twiddles), b = TTwiddle.Before(x[3 * stride], twiddles + 2);
        Packet<T> c = TTwiddle.Before(x[5 * stride], twiddles + 4), d = TTwiddle.Before(x[7 * stride], twiddles + 6);
        Packet<T> sum = a + c, otherSum = b + d, difference = a - c, otherDifference = b - d;
        Packet<T> odd0 = sum + otherSum, odd2 = sum - otherSum;
        Packet<T> odd1 = difference.MinusI(otherDifference), odd3 = difference.PlusI(otherDifference);
        odd1 = T.Of(RootHalf) * odd1.MinusI(odd1);
        odd3 = T.Of(RootHalf) * odd3.PlusI(odd3);

        a = x[0];
        b = TTwiddle.Before(x[2 * stride], twiddles + 1);
        c = TTwiddle.Before(x[4 * stride], twiddles + 3);
        d = TTwiddle.Before(x[6 * stride], twiddles + 5);
        difference = a - c;
        otherDifference = b - d;
        sum = a + c;
        otherSum = b + d;
        var even = sum + otherSum;
        x[0] = even + odd0;
        x[4 * stride] = TTwiddle.After(even - odd0, twiddles + 3);
        even = sum - otherSum;
        x[2 * stride] = TTwiddle.After(even.MinusI(odd2), twiddles + 1);
        x[6 * stride] = TTwiddle.After(even.PlusI(odd2), twiddles + 5);
        even = difference.MinusI(otherDifference);
        x[stride] = TTwiddle.After(even + odd1, twiddles);
        x[5 * stride] = TTwiddle.After(even - odd1, twiddles + 4);
        even = difference.PlusI(otherDifference);
        x[3 * stride] = TTwiddle.After(even - odd3, twiddles + 2);
        x[7 * stride] = TTwiddle.After(even + odd3, twiddles + 6);
    }
}
