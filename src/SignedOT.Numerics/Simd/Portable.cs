using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SignedOT.Numerics.Simd;

/// <summary>The runtime's own width: 256 bits with AVX2, and 128 on Arm.</summary>
[method: MethodImpl(Kernel.Inline)]
internal readonly struct Portable(Vector<double> lanes) : ILanes<Portable>
{
    private readonly Vector<double> _lanes = lanes;

    public static int Count
    {
        [MethodImpl(Kernel.Inline)]
        get => Vector<double>.Count;
    }

    [MethodImpl(Kernel.Inline)]
    public static Portable Of(double value) => new(Vector.Create(value));

    [MethodImpl(Kernel.Inline)]
    public static Portable operator +(Portable a, Portable b) => new(a._lanes + b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator -(Portable a, Portable b) => new(a._lanes - b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator *(Portable a, Portable b) => new(a._lanes * b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator /(Portable a, Portable b) => new(a._lanes / b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator &(Portable a, Portable b) => new(a._lanes & b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator |(Portable a, Portable b) => new(a._lanes | b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable operator ^(Portable a, Portable b) => new(a._lanes ^ b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Portable MultiplyAdd(Portable a, Portable b, Portable c) => new(Vector.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    // The compiler would not fold the negation into the instruction.
    [MethodImpl(Kernel.Inline)]
    public static Portable MultiplySubtract(Portable a, Portable b, Portable c) => new(Fma.IsSupported && Vector<double>.Count == 4
        ? Fma.MultiplyAddNegated(a._lanes.AsVector256(), b._lanes.AsVector256(), c._lanes.AsVector256()).AsVector()
        : Vector.MultiplyAddEstimate(-a._lanes, b._lanes, c._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Portable Abs(Portable a) => new(Vector.Abs(a._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Portable Sqrt(Portable a) => new(Vector.SquareRoot(a._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Portable AtLeast(Portable a, Portable b) => new(Vector.GreaterThanOrEqual<double>(a._lanes, b._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Portable SubtractBits(Portable a, Portable b) =>
        new((a._lanes.As<double, long>() - b._lanes.As<double, long>()).As<long, double>());

    [MethodImpl(Kernel.Inline)]
    public static Portable ShiftBitsRight(Portable a, int count) => new((a._lanes.As<double, long>() >>> count).As<long, double>());

    [MethodImpl(Kernel.Inline)]
    public static ulong Signs(Portable a) => Vector<double>.Count == 4 ? a._lanes.AsVector256().ExtractMostSignificantBits()
        : Vector<double>.Count == 2 ? a._lanes.AsVector128().ExtractMostSignificantBits()
        : a._lanes.AsVector512().ExtractMostSignificantBits();

    [MethodImpl(Kernel.Inline)]
    public static double Sum(Portable a) => Vector.Sum(a._lanes);
}
