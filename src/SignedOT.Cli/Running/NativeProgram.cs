using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using SignedOT.Numerics.Simd;
using SignedOT.Worker;

namespace SignedOT.Cli.Running;

/// <summary>
/// This program compiled to machine code, which a release build on Linux leaves in a folder beside it. On the runtime, loading types and
/// compiling take most of a short command's time. Machine code suits only some machines, so the portable program always starts first.
/// </summary>
internal static partial class NativeProgram
{
    /// <summary>0 keeps every command on the runtime.</summary>
    private const string Setting = "SIGNEDOT_NATIVE";

    private const string C = "libc";

    /// <summary>Replaces this process, keeping its id, streams and environment. Returns only if no native program can run here.</summary>
    public static void TryBecome(string[] arguments)
    {
        // The native program would not see a heap limit in the runtime's own settings.
        if (!RuntimeFeature.IsDynamicCodeSupported || Environment.GetEnvironmentVariable(Setting) == "0" || Debugger.IsAttached
            || Choose() is not { } program || MachineMemory.IsLimitSet())
        {
            return;
        }

        RemoveDiagnosticPorts();
        _ = Execute(program, [program, .. arguments, null]);
    }

    // The build names what it made, so a file that another version left in the folder is never run.
    private static string? Choose()
    {
        if (AppContext.GetData("SignedOT.Native.Levels") is not string levels || !OperatingSystem.IsLinux() || !HasGlibcOfBuild())
        {
            return null;
        }

        // Only the one whose vectors are as wide as the runtime's would be, so that the results are the same, bit for bit.
        var level = (Lanes.Count, Vector<double>.Count) switch
        {
            (8, 4) when Avx512F.IsSupported => "v4",
            (4, 4) when Avx2.IsSupported => "v3",
            _ => null,
        };
        return level is not null && levels.Contains(level, StringComparison.Ordinal)
            ? Path.Join(AppContext.BaseDirectory, "native", level, "signedot")
            : null;
    }

    // With an older C library the loader would fail, after this process is gone.
    private static bool HasGlibcOfBuild()
    {
        try
        {
            return Version.TryParse(Marshal.PtrToStringUTF8(GlibcVersion()), out var here)
                && Version.TryParse(AppContext.GetData("SignedOT.Native.Glibc") as string, out var built) && here >= built;
        }
        catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
        {
            return false;
        }
    }

    // The runtime removes these when it exits, which it is not going to do. Their names hold the process's id and start time.
    private static void RemoveDiagnosticPorts()
    {
        const int StartTimeAfterName = 20;
        try
        {
            var status = File.ReadAllText("/proc/self/stat");
            var key = $"{Environment.ProcessId}-{status[status.LastIndexOf(')')..].Split(' ')[StartTimeAfterName]}";
            foreach (var name in new[] { $"dotnet-diagnostic-{key}-socket", $"clr-debug-pipe-{key}-in", $"clr-debug-pipe-{key}-out" })
            {
                File.Delete(Path.Join(Path.GetTempPath(), name));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Then the runtime could not make them either.
        }
    }

    [LibraryImport(C, EntryPoint = "gnu_get_libc_version")]
    private static partial nint GlibcVersion();

    [LibraryImport(C, EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Execute(string program, string?[] arguments);
}
