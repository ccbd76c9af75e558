using System.Runtime.CompilerServices;
using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>Makes the study's dense matrices, fills their gaps, and stores them. Each is null after a problem.</summary>
internal sealed class Patterns(Panel panel, bool forbidSelfFlows, BlobSet blobs, Findings findings)
{
    private readonly Sides _sides = panel.Sides;

    // The matrices are made one after another, so one buffer serves them all.
    private Matrix? _buffer;

    /// <returns>The cost in each period. An entry is null where there is none.</returns>
    public MatrixRef?[] Costs(Table? table)
    {
        var costs = new MatrixRef?[panel.Periods];
        if (table is null || PairTable.Join(table, panel, _sides, table.Source.Missing, mirrored: false, findings) is not { } pairs)
        {
            return costs;
        }

        if (!table.HasPeriods)
        {
            Array.Fill(costs, Store(ZeroGaps(Read(pairs, _sides))));
            return costs;
        }

        costs = findings.InParallel(panel.Periods, (period, own) =>
            pairs.Cells[period + panel.FirstEnd].IsEmpty ? null : pairs.Sparse(period + panel.FirstEnd, own).Store(blobs, _sides));
        if (panel.Timeline.Labels.Skip(panel.FirstEnd).Where((_, period) => costs[period] is null).ToList() is [_, ..] lacking)
        {
            findings.Warning($"{table.File} has no rows for {Phrase.List(lacking)}, so the cost is zero there. Without a period column, "
                + "one cost serves every period.");
        }

        return costs;
    }

    public MatrixRef? Template(Table table) =>
        PairTable.Join(table, panel, _sides, table.Source.Missing, mirrored: false, findings) is { } pairs
            ? Store(ZeroGaps(Read(pairs, _sides)))
            : null;

    /// <returns>One for each of the table's periods, in calendar order.</returns>
    public List<Benchmark>? Benchmarks(Table table)
    {
        var dates = table.Periods.DistinctBy(date => date.Period).OrderBy(date => date.Period.Last).ToList();
        if (dates.Count > 1 && !RepeatsAPair(table))
        {
            findings.Note($"{table.File}: no pair is in more than one of its periods, so together they are one matrix.");
            dates = [dates[^1]];
        }

        if (dates.Count > 1 && dates[0].Period.IsDated != panel.Timeline.IsDated)
        {
            findings.Problem(new Place(table.File), $"Its periods ({Phrase.List(dates.Select(date => date.Label), 3)}) cannot be placed "
                + $"among the panel's ({panel.Timeline.Span}). Write both in the same way.");
            return null;
        }

        int[] own = [.. table.Periods.Select(each => Math.Max(0, dates.FindIndex(date => date.Period == each.Period)))];
        if (PairTable.Join(table, own, dates.Count, _sides, table.Source.Missing, mirrored: false, findings) is not { } pairs)
        {
            return null;
        }

        return [.. dates.Select((date, position) =>
        {
            var matrix = ZeroGaps(Read(pairs, _sides, position));
            if (!matrix.Values.ContainsAnyExcept(0.0))
            {
                findings.Problem(new Place(table.File), $"It has no value for any pair of the panel"
                    + $"{(dates.Count > 1 ? $" in {date.Label}" : "")}. Are its rows and columns the wrong way round?");
            }

            FillOutside(matrix, _sides, withDiagonal: !forbidSelfFlows);
            return new Benchmark(date, Store(matrix), matrix.HasNegativeCell);
        })];
    }

    public MatrixRef? Distances(Table table)
    {
        var problems = findings.ProblemCount;
        if (PairTable.Join(table, panel, _sides, null, mirrored: true, findings) is not { } pairs)
        {
            return null;
        }

        pairs.Check((_, _, distance) => distance > 0 ? null : ", and the distance between two entities must be above zero.", findings);
        var matrix = Read(pairs, _sides);
        pairs.Mirror(matrix);
        var selves = _sides.Rows.Labels.Select(_sides.Columns.Find).ToArray();
        var (lacking, shown) = (0L, new List<string>());
        for (var row = 0; row < _sides.Rows.Count; row++)
        {
            for (var column = 0; column < _sides.Columns.Count; column++)
            {
                if (double.IsNaN(matrix[row, column]) && column != selves[row] && (_sides.TwoSided || column > row) && lacking++ < 5)
                {
                    shown.Add($"{Phrase.Quote(_sides.Rows.Labels[row])} to {Phrase.Quote(_sides.Columns.Labels[column])}");
                }
            }
        }

        if (lacking > 0)
        {
            findings.Problem(new Place(table.File), $"Gravity needs every distance, and there is none for {Phrase.Count(lacking, "pair")}: "
                + $"{string.Join(", ", shown)}{(lacking > shown.Count ? ", …" : ".")}");
        }

        if (findings.ProblemCount > problems)
        {
            return null;
        }

        FillOwnDistances(matrix, selves, table.File);
        return Store(matrix);
    }

    /// <summary>The symmetric weights of a graph on one side's entities.</summary>
    public MatrixRef? Links(Table table, EntitySet side)
    {
        var (problems, sides) = (findings.ProblemCount, _sides with { Rows = side, Columns = side });
        if (PairTable.Join(table, panel, sides, table.IsMatrix ? null : table.Source.Missing, mirrored: true, findings) is not { } pairs)
        {
            return null;
        }

        var matrix = Read(pairs, sides);
        pairs.Mirror(matrix);
        pairs.Check(
            (row, column, weight) => weight < 0 ? ", and a link cannot be negative."
                : row < column && Math.Abs(weight - matrix[column, row]) > 1e-12 * weight
                    ? $", but {Phrase.Number(matrix[column, row])} the other way. Links must be symmetric: give each once, or the same "
                        + "both ways."
                    : null,
            findings);
        ZeroGaps(matrix);
        for (var row = 0; row < side.Count; row++)
        {
            matrix[row, row] = 0;
            for (var column = 0; column < row; column++)
            {
                matrix[row, column] = matrix[column, row];
            }
        }

        FillOutside(matrix, sides, withDiagonal: false);
        if (findings.ProblemCount == problems && Unreached(matrix) is [_, ..] apart)
        {
            var labels = sides.LabelsOf(side).ToList();
            findings.Problem(new Place(table.File), $"The graph must be connected, but no chain of links joins {Phrase.Quote(labels[0])} "
                + $"to {Phrase.Labels(apart.Select(entity => labels[entity]))}.");
        }

        return findings.ProblemCount > problems ? null : Store(matrix);
    }

    private static bool RepeatsAPair(Table table)
    {
        var seen = new HashSet<(int, int)>();
        return !Enumerable.Range(0, table.Values.Length)
            .All(cell => seen.Add((table.Id(table.First, cell), table.Id(table.Second!, cell))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix ZeroGaps(Matrix matrix)
    {
        foreach (ref var value in matrix.Values)
        {
            value = double.IsNaN(value) ? 0 : value;
        }

        return matrix;
    }

    // (outside) takes each counterparty's mean. With itself it takes the mean of those, where the diagonal counts.
    private static void FillOutside(Matrix matrix, Sides sides, bool withDiagonal)
    {
        if (!sides.HasOutside)
        {
            return;
        }

        var (rows, columns, skipped) = (sides.Rows.Count, sides.Columns.Count, withDiagonal || sides.TwoSided ? 0 : 1);
        matrix.Row(rows).Clear();
        for (var row = 0; row < rows; row++)
        {
            matrix[row, columns] = 0;
            for (var column = 0; column < columns; column++)
            {
                var value = skipped == 1 && row == column ? 0 : matrix[row, column];
                matrix[row, columns] += value / (columns - skipped);
                matrix[rows, column] += value / (rows - skipped);
            }

            matrix[rows, columns] += withDiagonal ? matrix[row, columns] / rows : 0;
        }
    }

    private static List<int> Unreached(Matrix links)
    {
        var (reached, frontier) = (new bool[links.Rows], new Stack<int>([0]));
        reached[0] = true;
        while (frontier.TryPop(out var entity))
        {
            for (var other = 0; other < reached.Length; other++)
            {
                if (!reached[other] && links[entity, other] > 0)
                {
                    reached[other] = true;
                    frontier.Push(other);
                }
            }
        }

        return [.. Enumerable.Range(0, reached.Length).Where(entity => !reached[entity])];
    }

    // A self-flow with no distance, or with the zero that matrices have there, takes half the entity's smallest one.
    private void FillOwnDistances(Matrix matrix, int[] selves, string file)
    {
        double HalfSmallest(int row) => matrix.Row(row)[.._sides.Columns.Count].ToArray().Where(distance => distance > 0).Min() / 2;

        var filled = 0;
        foreach (var (row, self) in selves.Index().Where(own => own.Item >= 0))
        {
            filled += forbidSelfFlows || matrix[row, self] > 0 ? 0 : 1;
            matrix[row, self] = forbidSelfFlows ? 0 : matrix[row, self] > 0 ? matrix[row, self] : HalfSmallest(row);
        }

        FillOutside(matrix, _sides, withDiagonal: false);
        if (_sides.HasOutside && !forbidSelfFlows)
        {
            matrix.Values[^1] = HalfSmallest(_sides.Rows.Count);
        }

        if (filled > 0)
        {
            findings.Repair($"{file}: self-flows are allowed, so {Phrase.Count(filled, "entity")} with no distance to itself took half its "
                + "smallest distance.");
        }
    }

    private Matrix Read(PairTable pairs, Sides sides, int date = 0)
    {
        if (_buffer?.Rows != sides.RowCount || _buffer.Columns != sides.ColumnCount)
        {
            _buffer = Matrix.Aligned(sides.RowCount, sides.ColumnCount);
        }

        pairs.Fill(date, _buffer, findings);
        return _buffer;
    }

    private MatrixRef Store(Matrix matrix) => blobs.AddMatrix(matrix.Values, matrix.Rows, matrix.Columns);
}
