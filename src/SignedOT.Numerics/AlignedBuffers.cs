using System.Runtime.InteropServices;

namespace SignedOT.Numerics;

/// <summary>Memory as the kernels like it: pinned, and starting on a cache line.</summary>
internal static class AlignedBuffers
{
    /// <summary>The spare elements that a buffer needs for <see cref="Wrap"/> to align it.</summary>
    public const int Slack = CacheLine / sizeof(double);

    private const int CacheLine = 64;

    public static double[] Allocate(int length) => LargeArrays.Allocate<double>(length, pinned: true);

    public static Matrix Wrap(double[] buffer, int rows, int columns)
    {
        var misalignment = (int)(Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0) % CacheLine);
        return new Matrix(rows, columns, buffer, (CacheLine - misalignment) % CacheLine / sizeof(double));
    }
}
