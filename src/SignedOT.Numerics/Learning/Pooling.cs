using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Learning;

/// <summary>One period as learning sees it. Vectors hold rows, then columns.</summary>
/// <param name="Start">The pattern to correct, on the free cells.</param>
/// <param name="Sizes">Not negative. An absent entity has zero.</param>
/// <param name="Changes">The changes in the totals, net of known cells.</param>
internal sealed record PeriodEvidence(Weights Start, double[] Sizes, double[] Changes);

/// <summary>A period among the groups, with each side padded by empty groups.</summary>
/// <param name="Start">Row by row.</param>
/// <param name="Shares">Each side's sum to 1.</param>
/// <param name="Changes">The largest is 1 or −1.</param>
internal sealed record PooledPeriod(double[] Start, double[] Shares, double[] Changes);

/// <summary>Keeps the largest entities of each side apart and the others as one, which bounds the cost of learning.</summary>
internal sealed class Pooling
{
    public const int MostGroups = 64;

    /// <param name="meanShares">Each entity's share of its side, over all periods.</param>
    /// <param name="rows">The number of row entities.</param>
    /// <param name="oneSided">Rows and columns are the same entities, and so get the same groups.</param>
    public Pooling(double[] meanShares, int rows, bool oneSided)
    {
        OneSided = oneSided;
        RowGroups = Groups(oneSided ? [.. meanShares[..rows].Zip(meanShares[rows..], (lent, owed) => lent + owed)] : meanShares[..rows]);
        ColumnGroups = oneSided ? RowGroups : Groups(meanShares[rows..]);
        (Rows, Columns) = (Blocks.Padded(RowGroups.Max() + 1), Blocks.Padded(ColumnGroups.Max() + 1));
    }

    public bool OneSided { get; }

    public int[] RowGroups { get; }

    public int[] ColumnGroups { get; }

    /// <summary>The row groups, padding included.</summary>
    public int Rows { get; }

    public int Columns { get; }

    public double[] Sum(double[] values)
    {
        var sums = new double[Rows + Columns];
        for (var entity = 0; entity < values.Length; entity++)
        {
            sums[entity < RowGroups.Length ? RowGroups[entity] : Rows + ColumnGroups[entity - RowGroups.Length]] += values[entity];
        }

        return sums;
    }

    /// <summary>A block of the start is its mean, weighted by the entities' sizes.</summary>
    /// <returns>Null for a period in which no total moved, which says nothing.</returns>
    public PooledPeriod? Pool(PeriodEvidence period)
    {
        var (shares, changes) = (Sum(period.Sizes), Sum(period.Changes));
        var start = Blockwise(period.Start, period.Sizes);
        for (var cell = 0; cell < start.Length; cell++)
        {
            start[cell] = start[cell] > 0 ? start[cell] / shares[cell / Columns] / shares[Rows + (cell % Columns)] : 0;
        }

        if (!Normalise(start, Vectors.LargestMagnitude(start)) || !Normalise(changes, Vectors.LargestMagnitude(changes)))
        {
            return null;
        }

        Normalise(shares.AsSpan(0, Rows), Vectors.Sum(shares.AsSpan(0, Rows)));
        Normalise(shares.AsSpan(Rows), Vectors.Sum(shares.AsSpan(Rows)));
        return new PooledPeriod(start, shares, changes);
    }

    private static bool Normalise(Span<double> values, double size)
    {
        Vectors.Affine(values, 1 / size, values);
        return double.IsNormal(size);
    }

    private static int[] Groups(double[] sizes)
    {
        var groups = new int[sizes.Length];
        foreach (var (rank, entity) in Enumerable.Range(0, sizes.Length).OrderByDescending(entity => sizes[entity]).Index())
        {
            groups[entity] = Math.Min(rank, MostGroups - 1);
        }

        return groups;
    }

    // The sums of size × start × size. An outer product gives a group of columns at a time in O(n), and any other a row at a time.
    private double[] Blockwise(Weights start, double[] sizes)
    {
        var (blocks, values, product) = (new double[Rows * Columns], new double[start.Columns], new double[start.Rows]);
        for (var group = 0; start is OuterWeights && group < Columns; group++)
        {
            for (var j = 0; j < values.Length; j++)
            {
                values[j] = ColumnGroups[j] == group ? sizes[start.Rows + j] : 0;
            }

            start.Times(values, product);
            for (var i = 0; i < product.Length; i++)
            {
                blocks[(RowGroups[i] * Columns) + group] += sizes[i] * product[i];
            }
        }

        for (var i = 0; start is not OuterWeights && i < start.Rows; i++)
        {
            Vectors.Affine(values, sizes[i], sizes.AsSpan(start.Rows));
            start.Weigh(i, values);
            for (var j = 0; j < values.Length; j++)
            {
                blocks[(RowGroups[i] * Columns) + ColumnGroups[j]] += values[j];
            }
        }

        return blocks;
    }
}
