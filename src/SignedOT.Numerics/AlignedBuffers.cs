using System.Runtime.InteropServices;

namespace SignedOT.Numerics;

/// <summary>Memory as the kernels like it: pinned, starting on a cache line, and in 2 MB pages where Linux has them.</summary>
internal static partial class AlignedBuffers
{
    /// <summary>The spare elements that a buffer needs for <see cref="Wrap"/> to align it.</summary>
    public const int Slack = CacheLine / sizeof(double);

    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public static double[] Allocate(int length)
    {
        var buffer = GC.AllocateUninitializedArray<double>(length, pinned: true);
        var first = Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0);
        var start = (first + HugePage - 1) / HugePage * HugePage;
        var bytes = (first + ((nint)length * sizeof(double)) - start) / HugePage * HugePage;
        if (OperatingSystem.IsLinux() && bytes > 0)
        {
            // Large pages spare most page faults and TLB misses. It is only advice: a refusal costs speed and nothing else.
            _ = Advise(start, bytes, AdviseHugePages);
        }

        return buffer;
    }

    public static Matrix Wrap(double[] buffer, int rows, int columns)
    {
        var misalignment = (int)(Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0) % CacheLine);
        return new Matrix(rows, columns, buffer, (CacheLine - misalignment) % CacheLine / sizeof(double));
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
