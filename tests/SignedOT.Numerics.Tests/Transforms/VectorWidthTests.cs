using System.Diagnostics;
using System.Numerics;
using SignedOT.Numerics.Simd;

namespace SignedOT.Numerics.Tests.Transforms;

/// <summary>
/// The vector width is fixed at start-up, so the kernels' tests run again in a process of their own. Where the processor has no 512-bit
/// vectors, the runtime emulates them.
/// </summary>
public class VectorWidthTests
{
    private const string Expectation = "SIGNEDOT_TEST_VECTORS";

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", "software")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128", "narrow")]
    [InlineData(Lanes.Setting, "1", "wide")]
    public async Task The_kernels_hold_with_other_vectors(string setting, string value, string vectors)
    {
        if (Environment.GetEnvironmentVariable(Expectation) is { } expected)
        {
            Assert.True(expected == "software" ? !Vector.IsHardwareAccelerated : Lanes.Count == (expected == "narrow" ? 2 : 8));
            return;
        }

        Type[] classes =
        [
            typeof(BasisTests), typeof(Solvers.DenseSystemTests), typeof(Couplings.LineTests), typeof(Solvers.StructureTests),
            typeof(Analysis.ModeTableTests), typeof(Learning.DerivativeTests), typeof(VectorWidthTests),
        ];
        var filters = classes.SelectMany(type => new[] { "-class", type.FullName! });
        var start = new ProcessStartInfo("dotnet", [typeof(BasisTests).Assembly.Location, .. filters])
        {
            RedirectStandardOutput = true,
            Environment = { [Lanes.Setting] = "0", [setting] = value, [Expectation] = vectors },
        };
        using var process = Process.Start(start)!;
        var output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(process.ExitCode == 0, output);
        Assert.Matches(@"Total: \d\d+, Errors: 0, Failed: 0, Skipped: 0", output);
    }
}
