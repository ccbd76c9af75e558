using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.References;

/// <summary>Weights with no structure to exploit.</summary>
internal sealed class DenseWeights(Matrix cells) : Weights(cells.Rows, cells.Columns)
{
    public override double this[int row, int column] => cells[row, column];

    public override void Weigh(int row, Span<double> values) => Vectors.Multiply(values, cells.Row(row));

    public override RowAction WeighAt(int[] columns) =>
        columns.Length == Columns ? Weigh : (row, values) => Multiply(values, cells.Row(row), columns);

    public override void Times(ReadOnlySpan<double> x, Span<double> product)
    {
        double[] factors = [.. x], sums = new double[Rows];
        Cores.ForRuns(Rows, Columns, (first, end) =>
        {
            for (var i = first; i < end; i++)
            {
                sums[i] = Vectors.Dot(cells.Row(i), factors);
            }
        });
        sums.CopyTo(product);
    }

    public override void TransposeTimes(ReadOnlySpan<double> x, Span<double> product)
    {
        double[] factors = [.. x];
        var runs = Cores.MapRuns(Rows, Columns / 4, (first, end) =>
        {
            var sums = new double[Columns];
            for (var i = first; i < end; i++)
            {
                Vectors.AddScaled(sums, factors[i], cells.Row(i));
            }

            return sums;
        });
        product.Clear();
        foreach (var sums in runs)
        {
            Vectors.AddScaled(product, 1, sums);
        }
    }

    public override void Rescale(ReadOnlySpan<double> rowFactors, ReadOnlySpan<double> columnFactors, double power)
    {
        double[] left = [.. rowFactors], right = [.. columnFactors];
        Cores.ForRuns(Rows, Columns, (first, end) =>
        {
            for (var i = first; i < end; i++)
            {
                Vectors.Multiply(cells.Row(i), right, left[i]);
                Vectors.Raise(cells.Row(i), power);
            }
        });
    }

    public void Multiply(Correction correction)
    {
        for (var i = 0; i < Rows; i++)
        {
            correction.Weigh(i, cells.Row(i));
        }
    }

    public override void Normalise(double squares)
    {
        var values = cells.Values;
        if (Vectors.LargestMagnitude(values) is > 0 and var largest)
        {
            // Bringing the largest cell to 1 first keeps the squares from overflowing or vanishing.
            Vectors.Affine(values, 1 / largest, values);
            Vectors.Affine(values, Math.Sqrt(squares / Vectors.Dot(values, values)), values);
        }
    }

    public override Weights Squared(Scratch scratch)
    {
        var squared = scratch.Matrix(Rows, Columns);
        for (var i = 0; i < Rows; i++)
        {
            cells.CopyRow(i, squared.Row(i));
            Weigh(i, squared.Row(i));
        }

        return new DenseWeights(squared);
    }

    [MethodImpl(Kernel.Loop)]
    private static void Multiply(Span<double> values, ReadOnlySpan<double> weights, int[] columns)
    {
        for (var k = 0; k < columns.Length; k++)
        {
            values[k] *= weights[columns[k]];
        }
    }
}
