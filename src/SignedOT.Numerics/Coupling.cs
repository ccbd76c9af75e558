namespace SignedOT.Numerics;

/// <summary>The estimated flows at one ε, with the figures that say how far to trust them.</summary>
public sealed class Coupling
{
    internal Coupling(Matrix flows, double[] rowPotentials, double[] columnPotentials) =>
        (Flows, RowPotentials, ColumnPotentials) = (flows, rowPotentials, columnPotentials);

    /// <summary>The signed flow from each row entity to each column entity.</summary>
    public Matrix Flows { get; }

    /// <summary>φ. NaN for an entity that has no open cell.</summary>
    public IReadOnlyList<double> RowPotentials { get; }

    /// <summary>ψ, with mean zero in each connected piece. NaN for an entity that has no open cell.</summary>
    public IReadOnlyList<double> ColumnPotentials { get; }

    /// <summary><see cref="Cost"/> + ε·<see cref="Energy"/>, which the flows minimise.</summary>
    public double Objective { get; internal init; }

    /// <summary>The sum of cost times flow.</summary>
    public double Cost { get; internal init; }

    /// <summary>How rough the flows are under the generator.</summary>
    public double Energy { get; internal init; }

    /// <summary>The sum of the flows' magnitudes.</summary>
    public double Gross { get; internal init; }

    /// <summary>The largest error in a total, over the largest row or column sum of the flows' magnitudes.</summary>
    public double Residual { get; internal init; }

    /// <summary>The objective less the dual value. It is zero at the optimum.</summary>
    public double DualityGap { get; internal init; }

    /// <summary>
    /// Whether every figure is finite, the residual is within the tolerance, and ε is not so small that the cost's flows drown the totals.
    /// </summary>
    public bool Converged { get; internal init; }

    /// <summary>The steps that the solver took. Zero for a closed form.</summary>
    public int Iterations { get; internal init; }

    /// <summary>False where no matrix with the pattern has the given sizes, so that pattern × row size × column size was used.</summary>
    public bool ReferenceFitted { get; internal init; }
}
