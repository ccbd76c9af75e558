namespace SignedOT.Numerics.Couplings;

/// <summary>Rows[i] · Columns[j]. Either may be short, and is then zero from there on.</summary>
internal sealed record OuterProduct(double[] Rows, double[] Columns);

/// <summary>A matrix as a few outer products, and a diagonal to add to them.</summary>
internal sealed record OuterSum(OuterProduct[] Terms, double[]? Diagonal = null)
{
    // Terms that are larger than their sum by more than this would cancel too many digits.
    private const double LargestExcess = 100;

    /// <summary>The same off the diagonal, and zero on it.</summary>
    public OuterSum Hollow()
    {
        var diagonal = new double[Terms[0].Rows.Length];
        foreach (var (rows, columns) in Terms)
        {
            for (var i = 0; i < diagonal.Length; i++)
            {
                diagonal[i] -= rows[i] * columns[i];
            }
        }

        return this with { Diagonal = diagonal };
    }

    /// <summary>This, unless it is too inaccurate to stand for cells whose squares have this sum.</summary>
    public OuterSum? IfAccurate(double squares)
    {
        double size = 0;
        foreach (var (rows, columns) in Terms)
        {
            size += Math.Sqrt(Vectors.Dot(rows, rows)) * Math.Sqrt(Vectors.Dot(columns, columns));
        }

        return double.IsNormal(size) && size <= LargestExcess * Math.Sqrt(squares) ? this : null;
    }

    /// <summary>Cell (i, j) of the result is cell (rows[i], columns[j]). With a diagonal, the two orders must be the same.</summary>
    public OuterSum Reordered(int[] rows, int[] columns) => new(
        Array.ConvertAll(Terms, term => new OuterProduct(Vectors.Gather(term.Rows, rows), Vectors.Gather(term.Columns, columns))),
        Diagonal is null ? null : Vectors.Gather(Diagonal, rows));
}
