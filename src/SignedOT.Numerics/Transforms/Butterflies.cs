using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>A short discrete Fourier transform in place, on samples <c>stride</c> apart, followed by its twiddle factors.</summary>
internal unsafe interface IButterfly
{
    static abstract int Radix { get; }

    static abstract void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle;
}

/// <summary>Lets one butterfly be compiled with and without its twiddle factors.</summary>
internal unsafe interface ITwiddle
{
    static abstract Packet Apply(Packet value, Complex* factor);
}

internal readonly unsafe struct Twiddled : ITwiddle
{
    [MethodImpl(Kernel.Inline)]
    public static Packet Apply(Packet value, Complex* factor) => value.Times(in *factor);
}

internal readonly unsafe struct Untwiddled : ITwiddle
{
    [MethodImpl(Kernel.Inline)]
    public static Packet Apply(Packet value, Complex* factor) => value;
}

internal readonly unsafe struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        Packet a = x[0], b = x[stride];
        x[0] = a + b;
        x[stride] = TTwiddle.Apply(a - b, twiddles);
    }
}

internal readonly unsafe struct Radix3 : IButterfly
{
    public static int Radix => 3;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        Packet a = x[0], b = x[stride], c = x[2 * stride];
        var sum = b + c;
        var even = a.Plus(Vector.Create(-0.5), sum);
        var odd = Vector.Create(0.86602540378443864676) * (b - c);
        x[0] = a + sum;
        x[stride] = TTwiddle.Apply(even.MinusI(odd), twiddles);
        x[2 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 1);
    }
}

internal readonly unsafe struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        Packet a = x[0], b = x[stride], c = x[2 * stride], d = x[3 * stride];
        Packet evenSum = a + c, evenDifference = a - c, oddSum = b + d, oddDifference = b - d;
        x[0] = evenSum + oddSum;
        x[stride] = TTwiddle.Apply(evenDifference.MinusI(oddDifference), twiddles);
        x[2 * stride] = TTwiddle.Apply(evenSum - oddSum, twiddles + 1);
        x[3 * stride] = TTwiddle.Apply(evenDifference.PlusI(oddDifference), twiddles + 2);
    }
}

internal readonly unsafe struct Radix5 : IButterfly
{
    // Cosines and sines of 2πk/5.
    private const double Cos1 = 0.30901699437494742410, Cos2 = -0.80901699437494742410;
    private const double Sin1 = 0.95105651629515357212, Sin2 = 0.58778525229247312917;

    public static int Radix => 5;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        Packet first = x[0], a = x[stride], b = x[2 * stride], c = x[3 * stride], d = x[4 * stride];
        Packet sum1 = a + d, difference1 = a - d, sum2 = b + c, difference2 = b - c;
        x[0] = first + sum1 + sum2;

        var even = first.Plus(Vector.Create(Cos1), sum1).Plus(Vector.Create(Cos2), sum2);
        var odd = (Vector.Create(Sin1) * difference1).Plus(Vector.Create(Sin2), difference2);
        x[stride] = TTwiddle.Apply(even.MinusI(odd), twiddles);
        x[4 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 3);

        even = first.Plus(Vector.Create(Cos2), sum1).Plus(Vector.Create(Cos1), sum2);
        odd = (Vector.Create(Sin2) * difference1).Plus(Vector.Create(-Sin1), difference2);
        x[2 * stride] = TTwiddle.Apply(even.MinusI(odd), twiddles + 1);
        x[3 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 2);
    }
}

internal readonly unsafe struct Radix7 : IButterfly
{
    // Cosines and sines of 2πk/7.
    private const double Cos1 = 0.62348980185873353053, Cos2 = -0.22252093395631440429, Cos3 = -0.90096886790241912624;
    private const double Sin1 = 0.78183148246802980871, Sin2 = 0.97492791218182360702, Sin3 = 0.43388373911755812048;

    public static int Radix => 7;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        Packet first = x[0], a = x[stride], b = x[6 * stride];
        Packet sum1 = a + b, difference1 = a - b;
        (a, b) = (x[2 * stride], x[5 * stride]);
        Packet sum2 = a + b, difference2 = a - b;
        (a, b) = (x[3 * stride], x[4 * stride]);
        Packet sum3 = a + b, difference3 = a - b;
        x[0] = first + sum1 + sum2 + sum3;

        var even = first.Plus(Vector.Create(Cos1), sum1).Plus(Vector.Create(Cos2), sum2).Plus(Vector.Create(Cos3), sum3);
        var odd = (Vector.Create(Sin1) * difference1).Plus(Vector.Create(Sin2), difference2).Plus(Vector.Create(Sin3), difference3);
        x[stride] = TTwiddle.Apply(even.MinusI(odd), twiddles);
        x[6 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 5);

        even = first.Plus(Vector.Create(Cos2), sum1).Plus(Vector.Create(Cos3), sum2).Plus(Vector.Create(Cos1), sum3);
        odd = (Vector.Create(Sin2) * difference1).Plus(Vector.Create(-Sin3), difference2).Plus(Vector.Create(-Sin1), difference3);
        x[2 * stride] = TTwiddle.Apply(even.MinusI(odd), twiddles + 1);
        x[5 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 4);

        even = first.Plus(Vector.Create(Cos3), sum1).Plus(Vector.Create(Cos1), sum2).Plus(Vector.Create(Cos2), sum3);
        odd = (Vector.Create(Sin3) * difference1).Plus(Vector.Create(-Sin1), difference2).Plus(Vector.Create(Sin2), difference3);
        x[3 * stride] = TTwiddle.Apply(even.MinusI(odd), twiddles + 2);
        x[4 * stride] = TTwiddle.Apply(even.PlusI(odd), twiddles + 3);
    }
}

internal readonly unsafe struct Radix8 : IButterfly
{
    private const double RootHalf = 0.70710678118654752440;

    public static int Radix => 8;

    [MethodImpl(Kernel.Inline)]
    public static void Run<TTwiddle>(Packet* x, nint stride, Complex* twiddles) where TTwiddle : struct, ITwiddle
    {
        // The odd samples' transform of length 4, with its second and fourth outputs turned by an eighth and three eighths.
        Packet a = x[stride], b = x[3 * stride], c = x[5 * stride], d = x[7 * stride];
        Packet sum = a + c, otherSum = b + d, difference = a - c, otherDifference = b - d;
        Packet odd0 = sum + otherSum, odd2 = sum - otherSum;
        Packet odd1 = difference.MinusI(otherDifference), odd3 = difference.PlusI(otherDifference);
        odd1 = Vector.Create(RootHalf) * odd1.MinusI(odd1);
        odd3 = Vector.Create(RootHalf) * odd3.PlusI(odd3);

        a = x[0];
        b = x[2 * stride];
        c = x[4 * stride];
        d = x[6 * stride];
        difference = a - c;
        otherDifference = b - d;
        sum = a + c;
        otherSum = b + d;
        var even = sum + otherSum;
        x[0] = even + odd0;
        x[4 * stride] = TTwiddle.Apply(even - odd0, twiddles + 3);
        even = sum - otherSum;
        x[2 * stride] = TTwiddle.Apply(even.MinusI(odd2), twiddles + 1);
        x[6 * stride] = TTwiddle.Apply(even.PlusI(odd2), twiddles + 5);
        even = difference.MinusI(otherDifference);
        x[stride] = TTwiddle.Apply(even + odd1, twiddles);
        x[5 * stride] = TTwiddle.Apply(even - odd1, twiddles + 4);
        even = difference.PlusI(otherDifference);
        x[3 * stride] = TTwiddle.Apply(even - odd3, twiddles + 2);
        x[7 * stride] = TTwiddle.Apply(even + odd3, twiddles + 6);
    }
}
