using System.Runtime.CompilerServices;
using SignedOT.Numerics;
using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>A table of costs, distances, links or the like, joined to the panel by its labels.</summary>
internal sealed class PairTable
{
    private readonly Sides _sides;

    private PairTable(DatedCells cells, Sides sides) => (Cells, _sides) = (cells, sides);

    public DatedCells Cells { get; }

    private Table Table => Cells.Table;

    /// <param name="table">The table.</param>
    /// <param name="panel">Gives the dates, for a table that has periods. Any other has the one date 0.</param>
    /// <param name="sides">What to join it to.</param>
    /// <param name="missing">What a blank means. Null: no row, which needs no mention.</param>
    /// <param name="mirrored">A pair may be given either way round.</param>
    /// <param name="findings">Gets the problems and notices.</param>
    /// <returns>Null after a problem.</returns>
    public static PairTable? Join(Table table, Panel panel, Sides sides, MissingPolicy? missing, bool mirrored, Findings findings)
    {
        var dates = table.HasPeriods ? panel.Timeline.DatesOf(table) : [0];
        if (dates.All(date => date < 0))
        {
            findings.Problem(new Place(table.File), $"None of its periods ({Phrase.List(table.Periods.Select(period => period.Label), 3)}) "
                + $"is among the panel's ({panel.Timeline.Span}).");
            return null;
        }

        return Join(table, dates, table.HasPeriods ? panel.Timeline.Count : 1, sides, missing, mirrored, findings);
    }

    /// <summary>For a table with dates of its own: one of <paramref name="count"/>, or -1, for each of its period labels.</summary>
    public static PairTable? Join(
        Table table, int[] dates, int count, Sides sides, MissingPolicy? missing, bool mirrored, Findings findings)
    {
        var (rows, columns) = (sides.Rows.Find(table.First), sides.Columns.Find(table.Second!));
        var matches = Matches(table.First, sides.Rows).Concat(Matches(table.Second!, sides.Columns));
        var reversed = mirrored ? Matches(table.First, sides.Columns).Concat(Matches(table.Second!, sides.Rows)) : [];
        if (!sides.CheckCoverage(table.File, matches.Concat(reversed), findings)
            || !(mirrored || (CheckEdge(table, Role.From, sides, findings) && CheckEdge(table, Role.To, sides, findings))))
        {
            return null;
        }

        bool Matters(int cell) => missing is not null && dates[table.Id(table.PeriodKey, cell)] >= 0
            && rows[table.Id(table.First, cell)] >= 0 && columns[table.Id(table.Second, cell)] >= 0;
        MissingValues.Settle(table, missing ?? MissingPolicy.Absent, Matters, findings);
        return new PairTable(new DatedCells(table, dates, count), sides);
    }

    public SparseMatrix Sparse(int date, Findings findings) =>
        SparseMatrix.Of(Cells, date, _sides.Rows.Find(Table.First), _sides.Columns.Find(Table.Second!), _sides, findings);

    /// <summary>The table at one date, with NaN for a pair that has no row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int date, Matrix destination, Findings findings)
    {
        var (table, rows, columns, width) = (Table, _sides.Rows.Find(Table.First), _sides.Columns.Find(Table.Second!), destination.Columns);
        var values = destination.Values;
        values.Fill(double.NaN);
        var repeated = false;
        foreach (var cell in Cells[date])
        {
            if (rows[table.Id(table.First, cell)] is >= 0 and var row && columns[table.Id(table.Second, cell)] is >= 0 and var column)
            {
                repeated |= !double.IsNaN(values[(row * width) + column]);
                values[(row * width) + column] = table.Values[cell] + 0.0;
            }
        }

        if (repeated)
        {
            // Sorting the pairs is slower, but finds both lines of each duplicate.
            Sparse(date, findings);
        }
    }

    /// <summary>Gives each pair that has no row the value of its reverse, where that has one.</summary>
    public void Mirror(Matrix destination)
    {
        var (rows, columns) = (_sides.Rows.Find(Table.Second!), _sides.Columns.Find(Table.First));
        foreach (var cell in Cells[0])
        {
            if (rows[Table.Id(Table.Second, cell)] is >= 0 and var row && columns[Table.Id(Table.First, cell)] is >= 0 and var column
                && double.IsNaN(destination[row, column]))
            {
                destination[row, column] = Table.Values[cell] + 0.0;
            }
        }
    }

    /// <summary>Reports each of the panel's pairs, an entity with itself aside, whose value is at fault.</summary>
    /// <param name="fault">From the row, the column and the value: how the sentence about the pair ends, or null.</param>
    /// <param name="findings">Gets the problems.</param>
    public void Check(Func<int, int, double, string?> fault, Findings findings)
    {
        var (rows, columns) = (_sides.Rows.Find(Table.First), _sides.Columns.Find(Table.Second!));
        foreach (var cell in Cells[0])
        {
            if (rows[Table.Id(Table.First, cell)] is >= 0 and var row && columns[Table.Id(Table.Second, cell)] is >= 0 and var column
                && _sides.Rows.Labels[row] != _sides.Columns.Labels[column] && fault(row, column, Table.Values[cell]) is { } reason)
            {
                findings.Problem(Table.PlaceOf(cell), $"{Table.Describe(cell)} is {Phrase.Number(Table.Values[cell])}{reason}");
            }
        }
    }

    // A pair needs both of its labels, so one edge that covers the panel must not hide another that does not.
    private static bool CheckEdge(Table table, Role edge, Sides sides, Findings findings)
    {
        var (key, other, side) = edge == Role.From ? (table.First, table.Second!, sides.Rows) : (table.Second!, table.First, sides.Columns);
        var found = side.Find(key);
        var strangers = key.Labels.Where((_, id) => found[id] < 0).ToList();
        if (strangers.Count == found.Length)
        {
            findings.Problem(new Place(table.File), $"None of its '{edge.Name}' labels is in the panel. It has {Phrase.Labels(strangers)}, "
                + $"where the panel has {Phrase.Labels(side.Labels)}. Use the same labels in both.");
            return false;
        }

        if (!sides.TwoSided && strangers.Except(other.Labels).ToList() is [_, ..] lone
            && side.Find(other).Except([-1, .. found]).Select(entity => side.Labels[entity]).ToList() is [_, ..] lacking)
        {
            findings.Warning($"{table.File}: its '{edge.Name}' labels have {Phrase.Labels(lone)}, which the panel does not, and lack the "
                + $"panel's {Phrase.Labels(lacking)}. Check the spellings.");
        }

        return true;
    }

    private static IEnumerable<(string, string?)> Matches(KeyColumn key, EntitySet side) =>
        key.Labels.Select(label => (label, side.Find(label) is >= 0 and var entity ? side.Labels[entity] : null));
}
