using System.Diagnostics;
using System.Numerics;

namespace SignedOT.Numerics.Tests.Transforms;

/// <summary>
/// The runtime fixes the vector width at start-up, so the transform and solver tests run again in a process of their own.
/// </summary>
public class VectorWidthTests
{
    private const string Expectation = "SIGNEDOT_TEST_VECTORS";

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0", "software")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128", "narrow")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512", "widest")]
    public async Task The_kernels_hold_with_other_vectors(string setting, string value, string vectors)
    {
        if (Environment.GetEnvironmentVariable(Expectation) is { } expected)
        {
            Assert.True(expected switch { "software" => !Vector.IsHardwareAccelerated, "narrow" => Vector<double>.Count == 2, _ => true });
            return;
        }

        Type[] classes = [typeof(BasisTests), typeof(Solvers.DenseSystemTests), typeof(Couplings.LineTests), typeof(VectorWidthTests)];
        var filters = classes.SelectMany(type => new[] { "-class", type.FullName! });
        var start = new ProcessStartInfo("dotnet", [typeof(BasisTests).Assembly.Location, .. filters])
        {
            RedirectStandardOutput = true,
            Environment = { [setting] = value, [Expectation] = vectors },
        };
        using var process = Process.Start(start)!;
        var output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(process.ExitCode == 0, output);
        Assert.Matches(@"Total: \d\d+, Errors: 0, Failed: 0, Skipped: 0", output);
    }
}
