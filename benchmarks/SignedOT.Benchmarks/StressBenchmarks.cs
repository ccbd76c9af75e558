using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using SignedOT.Numerics;
using SignedOT.Numerics.Stress;

namespace SignedOT.Benchmarks;

/// <summary>Every single failure under linear DebtRank, on a network that the NumPy peer gets too.</summary>
public class StressBenchmarks
{
    private Matrix _claims = null!;
    private double[] _capital = null!;

    /// <summary>The comparison names a folder of raw doubles, and finds the losses there. Otherwise a network is made up.</summary>
    [GlobalSetup]
    public void Setup()
    {
        if (Environment.GetEnvironmentVariable("SIGNEDOT_BENCHMARK_NETWORK") is not { } folder)
        {
            var random = new Random(1);
            _claims = new Matrix(1000, 1000, [.. Enumerable.Range(0, 1000 * 1000).Select(_ => random.NextDouble())]);
            _capital = [.. Enumerable.Repeat(250.0, 1000)];
            return;
        }

        _capital = Read("capital");
        _claims = new Matrix(_capital.Length, _capital.Length, Read("claims"));
        File.WriteAllBytes(Path.Combine(folder, "losses"), MemoryMarshal.AsBytes(EveryFailure().AsSpan()));

        double[] Read(string name) => MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(folder, name)).AsSpan()).ToArray();
    }

    [Benchmark]
    public double[] EveryFailure()
    {
        using var scratch = new Scratch();
        var exposures = new Exposures(_claims.CopyRow, Array.ConvertAll(_capital, _ => true), scratch);
        return Damage.Of(exposures, new LinearDebtRank(), _capital, new double[_capital.Length], null, CancellationToken.None).Loss;
    }
}
