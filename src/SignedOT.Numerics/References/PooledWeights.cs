using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.References;

/// <summary>An outer product times a learned correction. It takes O(n + groups²) memory, and that much time to apply.</summary>
internal sealed class PooledWeights(OuterWeights outer, Correction correction) : Weights(outer.Rows, outer.Columns)
{
    // Each group's factors, column by column, so that weighing a row is a vector loop.
    private Spread? _spread;

    public OuterWeights Outer { get; } = outer;

    public Correction Correction { get; private set; } = correction;

    private Edge RowEdge => new(Outer.Left, Correction.RowGroups, AreRows: true);

    private Edge ColumnEdge => new(Outer.Right, Correction.ColumnGroups, AreRows: false);

    public override double this[int row, int column] =>
        Outer[row, column] * Correction.Factors[Correction.RowGroups[row], Correction.ColumnGroups[column]];

    public override void Weigh(int row, Span<double> values)
    {
        var spreads = _spread is { } kept && ReferenceEquals(kept.Of, Correction) ? kept : _spread = new Spread(Correction);
        Vectors.Multiply(values, spreads.Row(Correction.RowGroups[row], row));
        Outer.Weigh(row, values);
    }

    public override RowAction WeighAt(int[] columns)
    {
        var (weighOuter, correction) = (Outer.WeighAt(columns), Correction);
        var groups = Array.ConvertAll(columns, column => correction.ColumnGroups[column]);
        var factors = new double[correction.Factors.Rows][];
        for (var group = 0; group < factors.Length; group++)
        {
            factors[group] = Vectors.Gather(correction.Factors.Row(group), groups);
        }

        return (row, values) =>
        {
            Vectors.Multiply(values, factors[correction.RowGroups[row]]);
            weighOuter(row, values);
        };
    }

    public override void Times(ReadOnlySpan<double> x, Span<double> product) =>
        Times(RowEdge, ColumnEdge, Correction.Factors.Rows, x, product);

    public override void TransposeTimes(ReadOnlySpan<double> x, Span<double> product) =>
        Times(ColumnEdge, RowEdge, Correction.Factors.Columns, x, product);

    public override void Rescale(ReadOnlySpan<double> rowFactors, ReadOnlySpan<double> columnFactors, double power)
    {
        Outer.Rescale(rowFactors, columnFactors, power);
        Correction = power == 1 ? Correction : Correction.Raised(power);
    }

    public override void Normalise(double squares)
    {
        Outer.Normalise(squares);
        if (Vectors.Sum(Square().Sums().AsSpan(0, Rows)) is > 0 and var sum)
        {
            Vectors.Affine(Outer.Left, Math.Sqrt(squares / sum), Outer.Left);
        }
    }

    public override Weights Squared(Scratch scratch) => Square();

    private PooledWeights Square()
    {
        var squared = new PooledWeights(new OuterWeights([.. Outer.Left], [.. Outer.Right], Outer.IsHollow), Correction);
        squared.Rescale(Vectors.Ones(Rows), Vectors.Ones(Columns), 2);
        return squared;
    }

    [MethodImpl(Kernel.Loop)]
    private void Times(Edge outer, Edge inner, int outerGroups, ReadOnlySpan<double> x, Span<double> product)
    {
        var sums = new double[Correction.Factors.Values.Length / outerGroups];

        // With a hollow diagonal, each entity's own group without it: subtracting it from the whole would lose the rest beside a giant.
        product.Clear();
        for (var j = 0; j < x.Length; j++)
        {
            if (Outer.IsHollow)
            {
                product[j] = sums[inner.Groups[j]];
            }

            sums[inner.Groups[j]] += inner.Scales[j] * x[j];
        }

        var others = new double[outerGroups];
        for (var line = 0; line < Correction.Factors.Rows; line++)
        {
            // A row of the factors, on either side of a cell that is left out.
            var row = Correction.Factors.Row(line);
            var (before, after) = Outer.IsHollow ? (line, line + 1) : (0, 0);
            if (outer.AreRows)
            {
                others[line] = Vectors.Dot(row[..before], sums) + Vectors.Dot(row[after..], sums.AsSpan(after));
            }
            else
            {
                Vectors.AddScaled(others.AsSpan(0, before), sums[line], row);
                Vectors.AddScaled(others.AsSpan(after), sums[line], row[after..]);
            }
        }

        Array.Clear(sums);
        for (var i = product.Length - 1; i >= 0; i--)
        {
            var (g, own) = (outer.Groups[i], 0.0);
            if (Outer.IsHollow)
            {
                own = Correction.Factors[g, g] * (product[i] + sums[g]);
                sums[g] += inner.Scales[i] * x[i];
            }

            product[i] = outer.Scales[i] * (others[g] + own);
        }
    }

    /// <summary>One side of the matrix. With a hollow diagonal both sides have the same groups.</summary>
    private readonly record struct Edge(double[] Scales, int[] Groups, bool AreRows);

    private sealed class Spread(Correction correction)
    {
        private readonly double[]?[] _rows = new double[correction.Factors.Rows][];

        public Correction Of { get; } = correction;

        public double[] Row(int group, int row)
        {
            if (_rows[group] is not { } factors)
            {
                factors = [.. Enumerable.Repeat(1.0, Of.ColumnGroups.Length)];
                Of.Weigh(row, factors);
                _rows[group] = factors;
            }

            return factors;
        }
    }
}
