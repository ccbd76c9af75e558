using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SignedOT.Numerics.Simd;

/// <summary>
/// Chooses the vectors that the kernels run on. The runtime keeps <see cref="Vector{T}"/> at 256 bits even where the processor has 512,
/// so each kernel is written once over <see cref="ILanes{T}"/>, and compiled for <see cref="Wide"/> or <see cref="Portable"/>.
/// </summary>
internal static class Lanes
{
    /// <summary>1 forces the 512-bit kernels, in software if need be, and 0 forbids them.</summary>
    public const string Setting = "SIGNEDOT_WIDE_VECTORS";

    private static readonly bool ChosenWide = Environment.GetEnvironmentVariable(Setting) switch
    {
        "1" => true,
        "0" => false,
        _ => Vector512.IsHardwareAccelerated,
    };

    /// <summary>The kernels need a constant. The runtime makes one of a read-only field, and machine code is for one processor.</summary>
    public static bool AreWide
    {
        [MethodImpl(Kernel.Inline)]
        get => RuntimeFeature.IsDynamicCodeSupported ? ChosenWide : Vector512.IsHardwareAccelerated;
    }

    public static int Count
    {
        [MethodImpl(Kernel.Inline)]
        get => AreWide ? 8 : Vector<double>.Count;
    }

    /// <summary>As many of the values as fill whole vectors.</summary>
    [MethodImpl(Kernel.Inline)]
    public static ReadOnlySpan<T> Whole<T>(ReadOnlySpan<double> values) where T : unmanaged, ILanes<T> =>
        MemoryMarshal.Cast<double, T>(values);

    /// <inheritdoc cref="Whole"/>
    [MethodImpl(Kernel.Inline)]
    public static Span<T> Writable<T>(Span<double> values) where T : unmanaged, ILanes<T> => MemoryMarshal.Cast<double, T>(values);

    /// <summary>The natural logarithm of positive normal numbers. With no special cases, it is far faster than the runtime's.</summary>
    [MethodImpl(Kernel.Inline)]
    public static T Log<T>(T x) where T : unmanaged, ILanes<T>
    {
        // x = 2^e·m with m in [√½, √2), and ln m = 2 atanh s for s = (m − 1)/(m + 1).
        const double RootHalf = 0.70710678118654752440, TwoTo52 = 1L << 52;
        var power = (x * T.Of(2 * RootHalf)) & T.Of(double.PositiveInfinity);
        var exponent = (T.ShiftBitsRight(power, 52) | T.Of(TwoTo52)) - T.Of(TwoTo52 + 1023);
        var s = (x - power) / (x + power);
        var square = s * s;
        var series = T.MultiplyAdd(square, T.Of(2.0 / 19), T.Of(2.0 / 17));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 15));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 13));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 11));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 9));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 7));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 5));
        series = T.MultiplyAdd(square, series, T.Of(2.0 / 3));
        series = T.MultiplyAdd(square, series, T.Of(2));
        return T.MultiplyAdd(s, series, exponent * T.Of(0.69314718055994530942));
    }
}
