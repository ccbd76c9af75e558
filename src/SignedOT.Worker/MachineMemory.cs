namespace SignedOT.Worker;

/// <summary>The memory of the machine, or of the container.</summary>
internal static class MachineMemory
{
    /// <summary>
    /// In a container .NET limits its heap to three quarters of the memory, and reports only that. A worker's budget would not fit,
    /// so the first use raises the limit to nine tenths. A limit that the operator has set stays, and stands for the machine's memory.
    /// </summary>
    public static long Bytes { get; } = Claim();

    private static long Claim()
    {
        var reported = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is not > 0L || IsLimitSet())
        {
            return reported;
        }

        var container = reported / 3 * 4;
        AppContext.SetData("GCHeapHardLimit", (ulong)(container / 10 * 9));
        GC.RefreshMemoryLimit();
        return container;
    }

    public static bool IsLimitSet() =>
        (AppContext.GetData("System.GC.HeapHardLimit") ?? AppContext.GetData("System.GC.HeapHardLimitPercent")) is not null
        || Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Any(name => name.Contains("_GCHeapHardLimit", StringComparison.Ordinal));
}
