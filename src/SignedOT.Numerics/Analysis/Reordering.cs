using System.Runtime.CompilerServices;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Analysis;

/// <summary>The same flows with the entities in a random order, which shows what a finding owes to the study's order.</summary>
internal static class Reordering
{
    /// <summary>Each band's power. The order depends on the draws and the shape alone, so all periods can share one.</summary>
    public static double[] BandPower(Matrix flows, bool twoSided, BandLayout layout, Draws draws)
    {
        var rows = Shuffled(flows.Rows, draws);
        var columns = twoSided ? Shuffled(flows.Columns, draws) : rows;
        using var scratch = new Scratch();
        return Spectrum.Of(layout, flows.Rows, flows.Columns, ReorderedRow, scratch).Bands().Power;

        void ReorderedRow(int row, Span<double> cells) => Gather(flows.Row(rows[row]), columns, cells);
    }

    private static int[] Shuffled(int count, Draws draws)
    {
        var order = Enumerable.Range(0, count).ToArray();
        draws.Shuffle(order.AsSpan());
        return order;
    }

    [MethodImpl(Kernel.Loop)]
    private static void Gather(ReadOnlySpan<double> values, int[] order, Span<double> cells)
    {
        for (var k = 0; k < order.Length; k++)
        {
            cells[k] = values[order[k]];
        }
    }
}
