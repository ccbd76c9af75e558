using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Learning;

/// <summary>Descends a noisy gradient, with each value's step scaled by its own gradient's size (Kingma and Ba, 2015).</summary>
internal sealed class Adam(Memory<double> values, double rate)
{
    private const double Momentum = 0.9, Recall = 0.999;

    private readonly double[] _means = new double[values.Length];
    private readonly double[] _squares = new double[values.Length];
    private int _steps;

    [MethodImpl(Kernel.Loop)]
    public void Step(ReadOnlySpan<double> gradient)
    {
        _steps++;
        var (stride, spread) = (rate / (1 - Math.Pow(Momentum, _steps)), 1 / (1 - Math.Pow(Recall, _steps)));
        var moved = values.Span;
        for (var k = 0; k < moved.Length; k++)
        {
            _means[k] = (Momentum * _means[k]) + ((1 - Momentum) * gradient[k]);
            _squares[k] = (Recall * _squares[k]) + ((1 - Recall) * gradient[k] * gradient[k]);
            moved[k] -= stride * _means[k] / (Math.Sqrt(_squares[k] * spread) + 1e-8);
        }
    }
}
