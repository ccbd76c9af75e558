using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Learning;

/// <summary>Fits a pooled pattern to one period's sizes by RAS, and carries a derivative back through that fit.</summary>
/// <param name="rows">Row groups.</param>
/// <param name="columns">Column groups.</param>
/// <param name="sweeps">Each draw of a pattern is noisy, so learning needs only a few.</param>
/// <param name="scratch">Holds the matrices.</param>
internal sealed class GroupFit(int rows, int columns, int sweeps, Scratch scratch)
{
    private const double Least = 1e-100;

    private readonly double[] _columnFactors = new double[columns];
    private readonly double[] _terms = new double[rows + columns];
    private readonly double[] _lost = new double[rows + columns];

    /// <summary>The fit, whose cells sum to 1.</summary>
    public Block W { get; } = Block.Zeros(rows, columns, scratch);

    /// <summary>Its row sums, then its column sums.</summary>
    public double[] Sums { get; } = new double[rows + columns];

    /// <param name="period">Gives the start and the sizes.</param>
    /// <param name="factors">What multiplies the start, row by row.</param>
    /// <param name="rowFactors">Where the last fit of this period ended, which is updated.</param>
    [MethodImpl(Kernel.Loop)]
    public void Fit(PooledPeriod period, double[] factors, double[] rowFactors)
    {
        var (cells, shares) = (rows * columns, period.Shares);
        period.Start.CopyTo(W.Row(0, cells));
        Vectors.Multiply(W.Row(0, cells), factors);
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            Blocks.TransposeTimes(W, rowFactors, _columnFactors);
            for (var j = 0; j < columns; j++)
            {
                _columnFactors[j] = _columnFactors[j] > Least ? shares[rows + j] / _columnFactors[j] : 0;
            }

            for (var i = 0; i < rows; i++)
            {
                rowFactors[i] = Vectors.Dot(W.Row(i, columns), _columnFactors) is > Least and var sum ? shares[i] / sum : 0;
            }
        }

        for (var i = 0; i < rows; i++)
        {
            Vectors.Multiply(W.Row(i, columns), _columnFactors, rowFactors[i]);
        }

        Vectors.Affine(W.Row(0, cells), 1 / Math.Max(Vectors.Sum(W.Row(0, cells)), Least), W.Row(0, cells));
        Margins(W, Sums);

        // Sizes that cannot be met drive the factors apart, step after step. Bounding them keeps the next start finite.
        var largest = Math.Max(Vectors.LargestMagnitude(rowFactors), Least);
        for (var i = 0; i < rows; i++)
        {
            rowFactors[i] = Math.Max(rowFactors[i] / largest, 1e-30);
        }
    }

    /// <summary>
    /// From a derivative D by log W, adds the one by the log of the pattern to <paramref name="gradient"/>. The fit undoes any change
    /// in W's totals, so that is D − W∘(λᵢ + λⱼ), with the λ that leave it no totals.
    /// </summary>
    [MethodImpl(Kernel.Loop)]
    public void AddThroughFit(Block byLog, Span<double> gradient)
    {
        Margins(byLog, _lost);
        Span<double> rowTerms = _terms.AsSpan(0, rows), columnTerms = _terms.AsSpan(rows);
        columnTerms.Clear();
        for (var sweep = 0; sweep < sweeps; sweep++)
        {
            for (var i = 0; i < rows; i++)
            {
                rowTerms[i] = Sums[i] > 0 ? (_lost[i] - Vectors.Dot(W.Row(i, columns), columnTerms)) / Sums[i] : 0;
            }

            Blocks.TransposeTimes(W, rowTerms, columnTerms);
            for (var j = rows; j < _terms.Length; j++)
            {
                _terms[j] = Sums[j] > 0 ? (_lost[j] - _terms[j]) / Sums[j] : 0;
            }
        }

        for (var i = 0; i < rows; i++)
        {
            var target = gradient.Slice(i * columns, columns);
            Vectors.Affine(_columnFactors, 1, columnTerms, rowTerms[i]);
            Vectors.Multiply(_columnFactors, W.Row(i, columns));
            Vectors.AddScaled(target, -1, _columnFactors);
            Vectors.AddScaled(target, 1, byLog.Row(i, columns));
        }
    }

    /// <summary>A matrix's row sums, then its column sums.</summary>
    public void Margins(Block cells, Span<double> sums)
    {
        sums[rows..].Clear();
        for (var i = 0; i < rows; i++)
        {
            sums[i] = Vectors.Sum(cells.Row(i, columns));
            Vectors.AddScaled(sums[rows..], 1, cells.Row(i, columns));
        }
    }
}
