namespace SignedOT.Numerics.References;

/// <summary>The cells that are left to estimate: all but forbidden self-flows, known cells, and the cells of absent entities.</summary>
internal sealed class FreeCells
{
    private readonly int[] _rowStarts;

    /// <param name="rows">The number of row entities.</param>
    /// <param name="columns">The number of column entities.</param>
    /// <param name="forbidSelfFlows">Whether the diagonal is closed.</param>
    /// <param name="known">row · columns + column for each known cell, ascending.</param>
    /// <param name="absentRows">Row entities that take no part.</param>
    /// <param name="absentColumns">Column entities that take no part.</param>
    public FreeCells(int rows, int columns, bool forbidSelfFlows, int[] known, IEnumerable<int> absentRows, IEnumerable<int> absentColumns)
    {
        (ForbidsSelfFlows, KnownCells) = (forbidSelfFlows, known);
        (RowPresence, ColumnPresence) = (Presence(rows, absentRows), Presence(columns, absentColumns));
        _rowStarts = new int[rows + 1];
        foreach (var cell in known)
        {
            _rowStarts[(cell / columns) + 1]++;
        }

        for (var i = 0; i < rows; i++)
        {
            _rowStarts[i + 1] += _rowStarts[i];
        }

        Count = (Vectors.Sum(RowPresence) * Vectors.Sum(ColumnPresence)) - (forbidSelfFlows ? Vectors.Dot(RowPresence, ColumnPresence) : 0);
        foreach (var cell in known)
        {
            var (row, column) = Math.DivRem(cell, columns);
            Count -= forbidSelfFlows && row == column ? 0 : RowPresence[row] * ColumnPresence[column];
        }
    }

    public int Rows => RowPresence.Length;

    public int Columns => ColumnPresence.Length;

    public int[] KnownCells { get; }

    public double Count { get; }

    public bool ForbidsSelfFlows { get; }

    /// <summary>1 for an entity that is present, and 0 for one that is absent.</summary>
    public double[] RowPresence { get; }

    public double[] ColumnPresence { get; }

    /// <summary>
    /// The pattern on free cells and zero elsewhere. No pattern means 1, and only <paramref name="sign"/>'s cells are kept.
    /// </summary>
    public Weights Restrict(Matrix? pattern, PatternSign sign, Scratch scratch)
    {
        if (pattern is null && KnownCells.Length == 0)
        {
            return new OuterWeights([.. RowPresence], [.. ColumnPresence], ForbidsSelfFlows);
        }

        var weights = scratch.Matrix(Rows, Columns);
        for (var i = 0; i < Rows; i++)
        {
            var row = weights.Row(i);
            if (pattern is null)
            {
                row.Fill(1);
            }
            else
            {
                Vectors.Rectify(row, pattern.Row(i), sign != PatternSign.Negative, sign != PatternSign.Positive);
            }

            Vectors.Multiply(row, ColumnPresence, RowPresence[i]);
            ClearFixed(i, row);
        }

        return new DenseWeights(weights);
    }

    /// <summary>Zeroes the cells of a row that are forbidden or known.</summary>
    public void ClearFixed(int row, Span<double> values)
    {
        if (ForbidsSelfFlows)
        {
            values[row] = 0;
        }

        for (var k = _rowStarts[row]; k < _rowStarts[row + 1]; k++)
        {
            values[KnownCells[k] % Columns] = 0;
        }
    }

    public void AddKnown(int row, ReadOnlySpan<double> known, Span<double> values)
    {
        for (var k = _rowStarts[row]; k < _rowStarts[row + 1]; k++)
        {
            values[KnownCells[k] % Columns] += known[k];
        }
    }

    /// <summary>Takes the known cells out of the totals, given as rows and then columns.</summary>
    public double[] Net(ReadOnlySpan<double> totals, ReadOnlySpan<double> known)
    {
        var net = totals.ToArray();
        var gross = new double[net.Length];
        for (var k = 0; k < KnownCells.Length; k++)
        {
            var (row, column) = Math.DivRem(KnownCells[k], Columns);
            foreach (var entity in (ReadOnlySpan<int>)[row, Rows + column])
            {
                net[entity] -= known[k];
                gross[entity] += Math.Abs(known[k]);
            }
        }

        // An entity whose flows are all known has nothing left, and rounding must not give it a size.
        for (var entity = 0; entity < net.Length; entity++)
        {
            net[entity] = Math.Abs(net[entity]) <= 1e-13 * gross[entity] ? 0 : net[entity];
        }

        return net;
    }

    private static double[] Presence(int count, IEnumerable<int> absent)
    {
        var presence = new double[count];
        presence.AsSpan().Fill(1);
        foreach (var entity in absent)
        {
            presence[entity] = 0;
        }

        return presence;
    }
}

/// <summary>Which cells of a signed pattern to take the magnitudes of.</summary>
internal enum PatternSign
{
    Both,
    Positive,
    Negative,
}
