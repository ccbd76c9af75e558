using BenchmarkDotNet.Attributes;
using SignedOT.Numerics;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Benchmarks;

public class TransformBenchmarks
{
    private ModeSpace _space = null!;
    private Matrix _input = null!;
    private Matrix _output = null!;

    [Params(1024, 2048, 4548)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var ring = Generator.Laplacian();
        (_space, _input, _output) = (new ModeSpace(ring, ring, Size, Size), Inputs.Square(Size), Inputs.Square(Size));
    }

    /// <summary>Forward, divide by the multipliers, and back.</summary>
    [Benchmark]
    public void RoundTrip() => _space.Solve(Size, Size, _input.CopyRow, _output.SetRow);

    /// <summary>The memory limit: the round trip reads and writes the matrix three times, and so does this.</summary>
    [Benchmark]
    public void ThreePasses()
    {
        Vectors.Affine(_output.Values, 1, _input.Values);
        Vectors.Affine(_output.Values, 1, _output.Values);
        Vectors.Affine(_input.Values, 1, _output.Values);
    }
}
