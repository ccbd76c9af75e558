using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using SignedOT.Numerics;
using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Simd;
using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Benchmarks;

public class SolverBenchmarks
{
    private const int GridSize = 1024;
    private const int StepSize = 4548;

    private readonly Matrix _slopes = Inputs.Square(GridSize);
    private readonly double[] _base = Inputs.Numbers(GridSize, -0.5), _sums = new double[32];
    private readonly double[] _steps = [.. Enumerable.Range(-16, 32).Select(k => Math.Pow(1.35, k))];
    private readonly double[] _potentials = Inputs.Numbers(2 * StepSize, -0.5), _totals = new double[2 * StepSize];
    private readonly LowRankOperator _operator = new(new Problem(
        new ModeSpace(Generator.Path, Generator.Path, StepSize, StepSize),
        new FreeCells(StepSize, StepSize, true, [], [], []),
        new OuterWeights(Inputs.Numbers(StepSize, 1), Inputs.Numbers(StepSize, 1), hollow: true),
        new double[2 * StepSize],
        [],
        null));

    /// <summary>Σ|F| of a 1,024² coupling at 32 values of ε.</summary>
    [Benchmark]
    public void EpsilonGrid()
    {
        var lines = new Lines(_steps, GridSize);
        for (var i = 0; i < GridSize; i++)
        {
            lines.AbsoluteSums(_base, _slopes.Row(i), _sums);
        }
    }

    /// <summary>The arithmetic limit of evaluating the grid directly: one multiply-add for each cell and ε.</summary>
    [Benchmark]
    public double GridMultiplyAdds() => MultiplyAdds((long)GridSize * GridSize * _steps.Length);

    /// <summary>One step of conjugate gradients for 4,548 banks with a size reference.</summary>
    [Benchmark]
    public void LowRankStep() => _operator.Apply(_potentials, _totals);

    /// <summary>The arithmetic limit of that step: 18 operations for each pair of modes, leaving out the division.</summary>
    [Benchmark]
    public double StepMultiplyAdds() => MultiplyAdds(18L * StepSize * StepSize / 2);

    private double MultiplyAdds(long count) => Lanes.AreWide ? MultiplyAdds<Wide>(count) : MultiplyAdds<Portable>(count);

    [MethodImpl(Kernel.Loop)]
    private double MultiplyAdds<T>(long count) where T : unmanaged, ILanes<T>
    {
        T x = T.Of(_steps[0]), a = x, b = x + a, c = x + b, d = x + c, e = x + d;
        T f = x + e, g = x + f, h = x + g, i = x + h, j = x + i;
        for (; count > 0; count -= 10 * T.Count)
        {
            (a, b, c, d, e) = (Step(a, x), Step(b, x), Step(c, x), Step(d, x), Step(e, x));
            (f, g, h, i, j) = (Step(f, x), Step(g, x), Step(h, x), Step(i, x), Step(j, x));
        }

        return T.Sum(a + b + c + d + e + f + g + h + i + j);

        [MethodImpl(Kernel.Inline)]
        static T Step(T sum, T x) => T.MultiplyAdd(x, x, sum);
    }
}
