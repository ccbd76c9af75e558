using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Transforms;

/// <summary>The address of a run of <see cref="Packet{T}"/>, for code that moves them about and need not be compiled for a width.</summary>
internal readonly unsafe struct Packets(double* start)
{
    /// <summary>The numbers in a packet.</summary>
    public static int Width
    {
        [MethodImpl(Kernel.Inline)]
        get => 2 * Lanes.Count;
    }

    public double* Start { get; } = start;

    public ref double this[int packet, int lane] => ref Start[((nint)packet * Width) + lane];

    public static int RoundUp(int count) => (count + Width - 1) & -Width;

    public static Packets In(Scratch scratch, int count) => new(scratch.Pointer<double>(checked(count * Width)));

    /// <summary>A hint that a packet will soon be wanted. Any address is safe.</summary>
    [MethodImpl(Kernel.Inline)]
    public static void Prefetch(void* packet)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(packet);
            if (Lanes.Count > 4)
            {
                Sse.Prefetch1((double*)packet + 8);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    public static Packets operator +(Packets packets, nint count) => new(packets.Start + (count * Width));

    [MethodImpl(Kernel.Inline)]
    public Packet<T>* As<T>() where T : unmanaged, ILanes<T> => (Packet<T>*)Start;

    /// <summary>The numbers of the first <paramref name="count"/> packets.</summary>
    public Span<double> Numbers(int count) => new(Start, count * Width);
}
