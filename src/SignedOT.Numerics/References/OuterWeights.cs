using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.References;

/// <summary>The outer product u·vᵀ, less its diagonal if it is hollow. It takes O(n) memory, and O(n) time to apply.</summary>
internal sealed class OuterWeights(double[] left, double[] right, bool hollow) : Weights(left.Length, right.Length)
{
    public double[] Left { get; } = left;

    public double[] Right { get; } = right;

    public bool IsHollow { get; } = hollow;

    public bool IsAllOnes => !IsHollow && !Left.AsSpan().ContainsAnyExcept(1.0) && !Right.AsSpan().ContainsAnyExcept(1.0);

    public override double this[int row, int column] => IsHollow && row == column ? 0 : Left[row] * Right[column];

    public override void Weigh(int row, Span<double> values)
    {
        Vectors.Multiply(values, Right, Left[row]);
        if (IsHollow)
        {
            values[row] = 0;
        }
    }

    public override RowAction WeighAt(int[] columns)
    {
        var right = Vectors.Gather(Right, columns);
        return (row, values) =>
        {
            Vectors.Multiply(values, right, Left[row]);
            if (IsHollow && columns.AsSpan().BinarySearch(row) is >= 0 and var own)
            {
                values[own] = 0;
            }
        };
    }

    public override void Times(ReadOnlySpan<double> x, Span<double> product) => Times(Left, Right, x, product);

    public override void TransposeTimes(ReadOnlySpan<double> x, Span<double> product) => Times(Right, Left, x, product);

    public override void Rescale(ReadOnlySpan<double> rowFactors, ReadOnlySpan<double> columnFactors, double power)
    {
        Vectors.Multiply(Left, rowFactors);
        Vectors.Multiply(Right, columnFactors);
        Vectors.Raise(Left, power);
        Vectors.Raise(Right, power);
    }

    public override void Normalise(double squares)
    {
        // Only the product matters, and the two factors may have drifted far apart.
        foreach (var side in (ReadOnlySpan<double[]>)[Left, Right])
        {
            Vectors.Affine(side, 1 / Math.Max(Vectors.LargestMagnitude(side), 1e-300), side);
        }

        if (Vectors.Sum(Square().Sums().AsSpan(0, Rows)) is > 0 and var sum)
        {
            Vectors.Affine(Left, Math.Sqrt(squares / sum), Left);
        }
    }

    public override Weights Squared(Scratch scratch) => Square();

    public OuterWeights Square()
    {
        var squared = new OuterWeights([.. Left], [.. Right], IsHollow);
        squared.Rescale(Left, Right, 1);
        return squared;
    }

    [MethodImpl(Kernel.Loop)]
    private void Times(double[] outer, double[] inner, ReadOnlySpan<double> x, Span<double> product)
    {
        if (!IsHollow)
        {
            Vectors.Affine(product, Vectors.Dot(inner, x), outer);
            return;
        }

        // The terms before i and the terms after it: subtracting term i from the whole would lose the rest beside a giant.
        var sum = 0.0;
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = sum;
            sum += inner[i] * x[i];
        }

        sum = 0;
        for (var i = product.Length - 1; i >= 0; i--)
        {
            product[i] = outer[i] * (product[i] + sum);
            sum += inner[i] * x[i];
        }
    }
}
