namespace SignedOT.Numerics;

/// <summary>How the potentials are found. Every method has the same answer.</summary>
public enum SolverMethod
{
    /// <summary>The closed form where there is one, and conjugate gradients elsewhere.</summary>
    Auto,

    /// <summary>Preconditioned conjugate gradients.</summary>
    ConjugateGradients,

    /// <summary>The paper's block Gauss–Seidel: all row potentials, then all column potentials.</summary>
    GaussSeidel,

    /// <summary>The paper's Richardson iteration, with its optimal step.</summary>
    Richardson,
}

/// <summary>How to solve, and when to stop.</summary>
public sealed record SolverOptions
{
    /// <summary>The default is <see cref="SolverMethod.Auto"/>.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>The largest <see cref="Coupling.Residual"/> that counts as converged.</summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>The most steps, or sweeps of Gauss–Seidel, for each of the coupling's two parts.</summary>
    public int MaxIterations { get; init; } = 10_000;
}
