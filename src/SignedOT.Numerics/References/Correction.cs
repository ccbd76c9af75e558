namespace SignedOT.Numerics.References;

/// <summary>What was learned about a pattern: a factor for each pair of groups. A large entity is a group of its own.</summary>
/// <param name="RowGroups">The row of <paramref name="Factors"/> that each row entity has.</param>
/// <param name="ColumnGroups">The column of <paramref name="Factors"/> that each column entity has.</param>
/// <param name="Factors">All above zero.</param>
internal sealed record Correction(int[] RowGroups, int[] ColumnGroups, Matrix Factors)
{
    /// <summary>The weights times the factors. It takes over <paramref name="weights"/>.</summary>
    public Weights Apply(Weights weights)
    {
        if (weights is OuterWeights outer)
        {
            return new PooledWeights(outer, this);
        }

        ((DenseWeights)weights).Multiply(this);
        return weights;
    }

    /// <summary>values ∘= the factors of one row</summary>
    public void Weigh(int row, Span<double> values)
    {
        var factors = Factors.Row(RowGroups[row]);
        var groups = ColumnGroups;
        for (var j = 0; j < groups.Length; j++)
        {
            values[j] *= factors[groups[j]];
        }
    }

    public Correction Raised(double power)
    {
        var factors = new Matrix(Factors.Rows, Factors.Columns, Factors.Values);
        Vectors.Raise(factors.Values, power);
        return this with { Factors = factors };
    }
}
