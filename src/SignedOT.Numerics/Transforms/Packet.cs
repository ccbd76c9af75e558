using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// One sample of <see cref="Packets.Width"/> real signals. Half of them ride in the real part and half in the imaginary part, so one
/// complex transform serves them all, and every butterfly fills its registers without a shuffle.
/// </summary>
[method: MethodImpl(Kernel.Inline)]
internal readonly struct Packet<T>(T real, T imaginary) where T : unmanaged, ILanes<T>
{
    public readonly T Real = real;
    public readonly T Imaginary = imaginary;

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> operator +(Packet<T> a, Packet<T> b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> operator -(Packet<T> a, Packet<T> b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(Kernel.Inline)]
    public static Packet<T> operator *(T factor, Packet<T> a) => new(factor * a.Real, factor * a.Imaginary);

    /// <summary>this + i·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet<T> PlusI(Packet<T> other) => new(Real - other.Imaginary, Imaginary + other.Real);

    /// <summary>this − i·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet<T> MinusI(Packet<T> other) => new(Real + other.Imaginary, Imaginary - other.Real);

    /// <summary>this + factor·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet<T> Plus(T factor, Packet<T> other) =>
        new(T.MultiplyAdd(factor, other.Real, Real), T.MultiplyAdd(factor, other.Imaginary, Imaginary));

    [MethodImpl(Kernel.Inline)]
    public Packet<T> Times(in Complex factor)
    {
        T cosine = T.Of(factor.Real), sine = T.Of(factor.Imaginary);
        return new(T.MultiplySubtract(Imaginary, sine, Real * cosine), T.MultiplyAdd(Real, sine, Imaginary * cosine));
    }
}
