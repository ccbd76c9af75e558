using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Analysis;

/// <summary>The same flows with the entities in a random order, which shows what a finding owes to the study's order.</summary>
internal static class Reordering
{
    /// <summary>Each band's power. The order depends on the draws and the shape alone, so all periods can share one.</summary>
    public static double[] BandPower(Cells flows, bool twoSided, BandLayout layout, Draws draws)
    {
        var rows = Shuffled(flows.Rows, draws);
        var columns = twoSided ? Shuffled(flows.Columns, draws) : rows;
        var places = new int[columns.Length];
        for (var place = 0; place < places.Length; place++)
        {
            places[columns[place]] = place;
        }

        // The cells of a row stay as they lie: only the columns that they stand for change.
        var occupied = Array.ConvertAll(flows.Occupied, column => places[column]);
        var reordered = new NarrowCells(flows.Rows, flows.Columns, occupied, (row, cells) => flows.CopyOccupied(rows[row], cells))
        {
            Formula = flows.Formula?.Reordered(rows, columns),
        };
        using var scratch = new Scratch();
        return BandSums.PowerOf(layout, ModeBlocks.Of(layout.Space, reordered, readOften: false, scratch));
    }

    private static int[] Shuffled(int count, Draws draws)
    {
        var order = Enumerable.Range(0, count).ToArray();
        draws.Shuffle(order.AsSpan());
        return order;
    }
}
