namespace SignedOT.Numerics.References;

/// <summary>Weights with no structure to exploit.</summary>
internal sealed class DenseWeights(Matrix cells) : Weights(cells.Rows, cells.Columns)
{
    public override double this[int row, int column] => cells[row, column];

    public override void Weigh(int row, Span<double> values) => Vectors.Multiply(values, cells.Row(row));

    public override void Times(ReadOnlySpan<double> x, Span<double> product)
    {
        for (var i = 0; i < Rows; i++)
        {
            product[i] = Vectors.Dot(cells.Row(i), x);
        }
    }

    public override void TransposeTimes(ReadOnlySpan<double> x, Span<double> product)
    {
        product.Clear();
        for (var i = 0; i < Rows; i++)
        {
            Vectors.AddScaled(product, x[i], cells.Row(i));
        }
    }

    public override void Rescale(ReadOnlySpan<double> rowFactors, ReadOnlySpan<double> columnFactors, double power)
    {
        for (var i = 0; i < Rows; i++)
        {
            Vectors.Multiply(cells.Row(i), columnFactors, rowFactors[i]);
            Vectors.Raise(cells.Row(i), power);
        }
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
}
