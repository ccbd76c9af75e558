namespace SignedOT.Numerics.Analysis;

/// <summary>A flow between two entities of a <see cref="Roster"/>.</summary>
internal readonly record struct Flow(int From, int To, double Value);

/// <summary>
/// The cells that permutation tests read. A test is exact for any statistic that is worked out the same way on the data and on each draw,
/// so keeping only the largest cells makes its cost independent of the size of the matrix, and leaves its level as it was.
/// </summary>
internal static class StrongestFlows
{
    /// <summary>Every cell of a network of 91 entities.</summary>
    public const int Limit = 8192;

    public static Flow[] Of(Matrix flows, FlowSums sums, Roster roster)
    {
        // Large rows go first, so that few of the later cells displace one.
        var largest = new Largest(Limit + 1);
        foreach (var row in roster.RowMembers.OrderByDescending(row => sums.Rows.Gross[row]))
        {
            if (sums.Rows.Gross[row] >= largest.Floor)
            {
                largest.Offer(flows.Row(row), row * flows.Columns);
            }
        }

        // Cells that tie with the first one left out go too: choosing among them by position would plant a structure.
        var cells = largest.ToList();
        var cut = cells.Count > Limit ? cells[Limit].Magnitude * (1 + 1e-9) : 0;
        var kept = cells.Where(cell => cell.Magnitude > cut).Select(cell => cell.Position).ToArray();
        Array.Sort(kept);
        return Array.ConvertAll(kept, cell =>
            new Flow(cell / flows.Columns, roster.FirstColumn + (cell % flows.Columns), flows.Values[cell]));
    }
}
