using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>The flows that are known and need no estimate.</summary>
internal static class KnownCells
{
    /// <returns>The known cells at each date, or null after a problem.</returns>
    public static SparseMatrix[]? Read(Table table, Panel panel, bool forbidSelfFlows, Findings findings)
    {
        if (!table.HasPeriods && panel.Dates.Length > 1)
        {
            findings.Problem(new Place(table.File), "Known flows need a column of periods: period, from, to, value.");
            return null;
        }

        // In a matrix a blank is the only way to say that a cell is not known.
        MissingPolicy? missing = table.IsMatrix ? null : MissingPolicy.Absent;
        var problems = findings.ProblemCount;
        if (PairTable.Join(table, panel, panel.Sides, missing, mirrored: false, findings) is not { } pairs)
        {
            return null;
        }

        var known = findings.InParallel(
            panel.Dates.Length, (date, own) => Possible(pairs.Sparse(date, own), table, panel.Dates[date], forbidSelfFlows, own));
        var unpaired = panel.FirstEnd == 0 ? 0 : Enumerable.Range(0, known.Length).Sum(date => known[date].Cells.Count(cell =>
            !(date > 0 && Lists(known[date - 1], cell)) && !(date + 1 < known.Length && Lists(known[date + 1], cell))));
        if (unpaired > 0)
        {
            findings.Warning($"{table.File}: {Phrase.Count(unpaired, "known level")} had no use for the changes. A change is known only "
                + "where the level is known at both of its ends.");
        }

        return findings.ProblemCount == problems ? known : null;
    }

    public static bool Lists(SparseMatrix known, int cell) => Array.BinarySearch(known.Cells, cell) >= 0;

    public static double ValueAt(SparseMatrix known, int cell) => known.Values[Array.BinarySearch(known.Cells, cell)];

    private static SparseMatrix Possible(SparseMatrix known, Table table, Snapshot snapshot, bool forbidSelfFlows, Findings findings)
    {
        var kept = new List<int>();
        for (var k = 0; k < known.Cells.Length; k++)
        {
            var (row, column) = Math.DivRem(known.Cells[k], snapshot.In.Length);
            var forbidden = forbidSelfFlows && row == column;
            if (known.Values[k] != 0 && (forbidden || !snapshot.HasRow[row] || !snapshot.HasColumn[column]))
            {
                findings.Problem(table.PlaceOf(known.Origins[k]), $"{table.Describe(known.Origins[k])} is "
                    + $"{Phrase.Number(known.Values[k])}, but "
                    + (forbidden ? "model.self_flows forbids it." : "one of the two has no totals in that period."));
            }

            if (!forbidden)
            {
                kept.Add(k);
            }
        }

        return new SparseMatrix(
            [.. kept.Select(k => known.Cells[k])], [.. kept.Select(k => known.Values[k])], [.. kept.Select(k => known.Origins[k])]);
    }
}
