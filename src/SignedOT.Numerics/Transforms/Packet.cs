using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// One sample of <see cref="Width"/> real signals. Half of them ride in the real part and half in the imaginary part, so one complex
/// transform serves them all, and every butterfly fills its registers without a shuffle.
/// </summary>
[method: MethodImpl(Kernel.Inline)]
internal readonly struct Packet(Vector<double> real, Vector<double> imaginary)
{
    public readonly Vector<double> Real = real;
    public readonly Vector<double> Imaginary = imaginary;

    public static int Width
    {
        [MethodImpl(Kernel.Inline)]
        get => 2 * Vector<double>.Count;
    }

    public static int RoundUp(int count) => (count + Width - 1) / Width * Width;

    /// <summary>A hint that memory will soon be wanted. Any address is safe.</summary>
    [MethodImpl(Kernel.Inline)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    [MethodImpl(Kernel.Inline)]
    public static Packet operator +(Packet a, Packet b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(Kernel.Inline)]
    public static Packet operator -(Packet a, Packet b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(Kernel.Inline)]
    public static Packet operator *(Vector<double> factor, Packet a) => new(factor * a.Real, factor * a.Imaginary);

    /// <summary>this + i·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet PlusI(Packet other) => new(Real - other.Imaginary, Imaginary + other.Real);

    /// <summary>this − i·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet MinusI(Packet other) => new(Real + other.Imaginary, Imaginary - other.Real);

    /// <summary>this + factor·other</summary>
    [MethodImpl(Kernel.Inline)]
    public Packet Plus(Vector<double> factor, Packet other) =>
        new(Vector.MultiplyAddEstimate(factor, other.Real, Real), Vector.MultiplyAddEstimate(factor, other.Imaginary, Imaginary));

    [MethodImpl(Kernel.Inline)]
    public Packet Times(in Complex factor)
    {
        Vector<double> cosine = new(factor.Real), sine = new(factor.Imaginary);
        return new(Vector.MultiplyAddEstimate(-Imaginary, sine, Real * cosine), Vector.MultiplyAddEstimate(Real, sine, Imaginary * cosine));
    }
}
