using System.Runtime.InteropServices;

namespace SignedOT.Numerics;

/// <summary>Asks Linux to back a large buffer with 2 MB pages, which spares most page faults and most misses in the TLB.</summary>
internal static partial class HugePages
{
    private const int PageBytes = 2 << 20;
    private const int AdviseHugePages = 14;

    public static void Request(double[] pinned)
    {
        var first = Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
        var start = (first + PageBytes - 1) / PageBytes * PageBytes;
        var length = (first + ((nint)pinned.Length * sizeof(double)) - start) / PageBytes * PageBytes;
        if (OperatingSystem.IsLinux() && length > 0)
        {
            // Only advice: a kernel that declines it costs speed and nothing else.
            _ = Advise(start, length, AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
