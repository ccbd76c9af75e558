using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>Lets one butterfly be compiled with its twiddle factors after it, before it, or not at all.</summary>
internal unsafe interface ITwiddle
{
    static abstract Packet<T> Before<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T>;

    static abstract Packet<T> After<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T>;
}

internal readonly unsafe struct TwiddledAfter : ITwiddle
{
    [MethodImpl(Kernel.Inline)]
    public static Packet<T> Before<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value;

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> After<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value.Times(in *factor);
}

internal readonly unsafe struct TwiddledBefore : ITwiddle
{
    [MethodImpl(Kernel.Inline)]
    public static Packet<T> Before<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value.Times(in *factor);

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> After<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value;
}

internal readonly unsafe struct Untwiddled : ITwiddle
{
    [MethodImpl(Kernel.Inline)]
    public static Packet<T> Before<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value;

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> After<T>(Packet<T> value, Complex* factor) where T : unmanaged, ILanes<T> => value;
}
