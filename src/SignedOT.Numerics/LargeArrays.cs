using System.Runtime.InteropServices;

namespace SignedOT.Numerics;

/// <summary>Uninitialised arrays, in 2 MB pages where Linux has them. Those spare most page faults and TLB misses.</summary>
internal static partial class LargeArrays
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public static unsafe T[] Allocate<T>(int length, bool pinned = false) where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length, pinned);
        fixed (T* first = array)
        {
            var start = ((nint)first + HugePage - 1) / HugePage * HugePage;
            var bytes = ((nint)(first + length) - start) / HugePage * HugePage;
            if (OperatingSystem.IsLinux() && bytes > 0)
            {
                // It is only advice: a refusal costs speed and nothing else.
                _ = Advise(start, bytes, AdviseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
