namespace SignedOT.Numerics.Couplings;

/// <summary>All that is needed to rebuild one part of a coupling.</summary>
/// <param name="Values">φ, then ψ, as the solver left them: their free constant is not yet fixed.</param>
/// <param name="Constant">The density's constant mode.</param>
internal sealed record Potentials(double[] Values, double Constant)
{
    /// <summary>
    /// A later correction, or empty. In a giant's cells φ + ψ − c cancels almost wholly, so a correction that is added after the
    /// cancellation keeps digits that it would lose in <see cref="Values"/>.
    /// </summary>
    public double[] Refinement { get; init; } = [];

    /// <summary>The cost is φ + ψ on every open cell, so that its part of the coupling is exactly zero.</summary>
    public bool Inert { get; init; }

    public double[] Sum()
    {
        double[] sum = [.. Values];
        Vectors.AddScaled(sum.AsSpan(0, Refinement.Length), 1, Refinement);
        return sum;
    }

    /// <summary>Writes one row of φ + ψ − c.</summary>
    public void Surplus(int row, Matrix? cost, Span<double> values)
    {
        var rows = Values.Length - values.Length;
        Vectors.Affine(values, 1, Values.AsSpan(rows), Values[row]);
        if (cost is not null)
        {
            Vectors.AddScaled(values, -1, cost.Row(row));
        }

        if (Refinement.Length > 0)
        {
            Vectors.AddScaled(values, 1, Refinement.AsSpan(rows));
            Vectors.Affine(values, 1, values, Refinement[row]);
        }
    }
}
