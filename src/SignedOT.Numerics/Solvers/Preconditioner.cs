namespace SignedOT.Numerics.Solvers;

/// <summary>An approximate inverse of K with no cross blocks. It gives zero for an entity that has no potential.</summary>
internal abstract class Preconditioner
{
    public abstract void Apply(ReadOnlySpan<double> residual, Span<double> step);
}

internal sealed class DiagonalPreconditioner(double[] diagonal) : Preconditioner
{
    private readonly double[] _inverse = Array.ConvertAll(diagonal, value => value > 0 ? 1 / value : 0);

    public override void Apply(ReadOnlySpan<double> residual, Span<double> step)
    {
        residual.CopyTo(step);
        Vectors.Multiply(step, _inverse);
    }
}
