using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace SignedOT.Numerics;

/// <summary>How the inner loops are compiled.</summary>
internal static class Kernel
{
    /// <summary>Optimised at first use. Code on portable vectors cannot be compiled ahead, and would start out unoptimised.</summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
