using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.References;

/// <summary>A matrix with no negative cell: a pattern, a reference W or a scale S. Vectors over entities hold rows, then columns.</summary>
internal abstract class Weights(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public abstract double this[int row, int column] { get; }

    /// <summary>values ∘= one row of the weights</summary>
    public abstract void Weigh(int row, Span<double> values);

    /// <summary>As <see cref="Weigh"/>, for rows that hold only the given columns, which are ascending.</summary>
    public abstract RowAction WeighAt(int[] columns);

    /// <summary>product = W·x</summary>
    public abstract void Times(ReadOnlySpan<double> x, Span<double> product);

    /// <summary>product = Wᵀ·x</summary>
    public abstract void TransposeTimes(ReadOnlySpan<double> x, Span<double> product);

    /// <summary>W = (diag(rowFactors)·W·diag(columnFactors))^power, in place.</summary>
    public abstract void Rescale(ReadOnlySpan<double> rowFactors, ReadOnlySpan<double> columnFactors, double power);

    /// <summary>Scales the weights so that their squares sum to <paramref name="squares"/>, unless they are all zero.</summary>
    public abstract void Normalise(double squares);

    public abstract Weights Squared(Scratch scratch);

    public double[] Sums()
    {
        var ones = new double[Math.Max(Rows, Columns)];
        ones.AsSpan().Fill(1);
        var sums = new double[Rows + Columns];
        Times(ones.AsSpan(0, Columns), sums.AsSpan(0, Rows));
        TransposeTimes(ones.AsSpan(0, Rows), sums.AsSpan(Rows));
        return sums;
    }

    /// <summary>The row and column sums of W∘(φᵢ + ψⱼ), given the <see cref="Sums"/> of W itself.</summary>
    public void SumsOf(ReadOnlySpan<double> potentials, ReadOnlySpan<double> ownSums, Span<double> sums)
    {
        Times(potentials[Rows..], sums[..Rows]);
        TransposeTimes(potentials[..Rows], sums[Rows..]);
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] += potentials[k] * ownSums[k];
        }
    }
}
