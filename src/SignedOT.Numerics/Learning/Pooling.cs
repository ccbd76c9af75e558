using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Learning;

/// <summary>A period among the groups, with each side padded by empty groups.</summary>
/// <param name="Start">Row by row.</param>
/// <param name="Shares">Each side's sum to 1.</param>
/// <param name="Changes">The largest is 1 or −1.</param>
internal sealed record PooledPeriod(double[] Start, double[] Shares, double[] Changes);

/// <summary>Keeps the largest entities of each side apart and the others as one, which bounds the cost of learning.</summary>
/// <param name="rowGroups">The group of each row entity, from the largest down.</param>
/// <param name="columnGroups">The same for the columns.</param>
/// <param name="oneSided">Rows and columns are the same entities, and have the same groups.</param>
internal sealed class Pooling(int[] rowGroups, int[] columnGroups, bool oneSided)
{
    public const int MostGroups = 64;

    public bool OneSided { get; } = oneSided;

    public int[] RowGroups { get; } = rowGroups;

    public int[] ColumnGroups { get; } = columnGroups;

    /// <summary>The row groups, padding included.</summary>
    public int Rows { get; } = Blocks.Padded(rowGroups.Max() + 1);

    public int Columns { get; } = Blocks.Padded(columnGroups.Max() + 1);

    /// <summary>From each entity's share of its side: rows, then columns.</summary>
    public static Pooling BySize(double[] shares, int rows, bool oneSided)
    {
        var first = Groups(oneSided ? [.. shares[..rows].Zip(shares[rows..], (lent, owed) => lent + owed)] : shares[..rows]);
        return new Pooling(first, oneSided ? first : Groups(shares[rows..]), oneSided);
    }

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
    public PooledPeriod? Pool(Weights pattern, double[] sizes, double[] totals)
    {
        var (shares, changes) = (Sum(sizes), Sum(totals));
        var start = Blockwise(pattern, sizes);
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

    /// <summary>The sum of size × weight × size over each block, row by row.</summary>
    public double[] Blockwise(Weights start, double[] sizes)
    {
        var (blocks, values, product) = (new double[Rows * Columns], new double[start.Columns], new double[start.Rows]);

        // Weights with a structure give a group of columns in O(n). Dense ones are read once, a row at a time.
        for (var group = 0; start is not DenseWeights && group < Columns; group++)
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

        for (var i = 0; start is DenseWeights && i < start.Rows; i++)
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
}
