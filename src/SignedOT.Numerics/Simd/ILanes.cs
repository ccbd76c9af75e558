namespace SignedOT.Numerics.Simd;

/// <summary>A vector of doubles, of a width that the kernel is compiled for. In memory it is just its lanes, at any address.</summary>
internal interface ILanes<T> where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Of(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    /// <summary>a·b + c</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c − a·b</summary>
    static abstract T MultiplySubtract(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    /// <summary>Every bit set in the lanes where a ≥ b, and none in the others.</summary>
    static abstract T AtLeast(T a, T b);

    /// <summary>Subtracts the lanes' bits as integers.</summary>
    static abstract T SubtractBits(T a, T b);

    static abstract T ShiftBitsRight(T a, int count);

    /// <summary>Bit k is the sign of lane k.</summary>
    static abstract ulong Signs(T a);

    static abstract double Sum(T a);
}
