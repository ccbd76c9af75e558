using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SignedOT.Numerics.Simd;

/// <summary>512 bits.</summary>
[method: MethodImpl(Kernel.Inline)]
internal readonly struct Wide(Vector512<double> lanes) : ILanes<Wide>
{
    private readonly Vector512<double> _lanes = lanes;

    public static int Count
    {
        [MethodImpl(Kernel.Inline)]
        get => Vector512<double>.Count;
    }

    [MethodImpl(Kernel.Inline)]
    public static Wide Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Kernel.Inline)]
    public static Wide operator +(Wide a, Wide b) => new(a._lanes + b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator -(Wide a, Wide b) => new(a._lanes - b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator *(Wide a, Wide b) => new(a._lanes * b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator /(Wide a, Wide b) => new(a._lanes / b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator &(Wide a, Wide b) => new(a._lanes & b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator |(Wide a, Wide b) => new(a._lanes | b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide operator ^(Wide a, Wide b) => new(a._lanes ^ b._lanes);

    [MethodImpl(Kernel.Inline)]
    public static Wide MultiplyAdd(Wide a, Wide b, Wide c) => new(Vector512.MultiplyAddEstimate(a._lanes, b._lanes, c._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Wide MultiplySubtract(Wide a, Wide b, Wide c) => new(Avx512F.IsSupported
        ? Avx512F.FusedMultiplyAddNegated(a._lanes, b._lanes, c._lanes)
        : Vector512.MultiplyAddEstimate(-a._lanes, b._lanes, c._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Wide Abs(Wide a) => new(Vector512.Abs(a._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Wide Sqrt(Wide a) => new(Vector512.Sqrt(a._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Wide AtLeast(Wide a, Wide b) => new(Vector512.GreaterThanOrEqual<double>(a._lanes, b._lanes));

    [MethodImpl(Kernel.Inline)]
    public static Wide SubtractBits(Wide a, Wide b) => new((a._lanes.As<double, long>() - b._lanes.As<double, long>()).As<long, double>());

    [MethodImpl(Kernel.Inline)]
    public static Wide ShiftBitsRight(Wide a, int count) => new((a._lanes.As<double, long>() >>> count).As<long, double>());

    [MethodImpl(Kernel.Inline)]
    public static ulong Signs(Wide a) => a._lanes.ExtractMostSignificantBits();

    [MethodImpl(Kernel.Inline)]
    public static double Sum(Wide a) => Vector512.Sum(a._lanes);
}
