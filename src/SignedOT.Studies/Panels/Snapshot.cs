using System.Runtime.CompilerServices;
using SignedOT.Protocol;

namespace SignedOT.Studies.Panels;

/// <summary>The panel at one date. An entity with no row there is absent, and has totals of zero.</summary>
internal sealed class Snapshot(Sides sides)
{
    public double[] Out { get; } = new double[sides.RowCount];

    public double[] In { get; } = new double[sides.ColumnCount];

    public bool[] HasRow { get; } = new bool[sides.RowCount];

    public bool[] HasColumn { get; } = new bool[sides.ColumnCount];

    /// <summary>Null where only totals were given.</summary>
    public MatrixRef? Observed { get; private set; }

    /// <summary>How many flows from an entity to itself were left out, because the model forbids them.</summary>
    public int DroppedSelfFlows { get; private set; }

    /// <summary>How many entities have one total and not the other.</summary>
    public int LoneTotals { get; private set; }

    /// <param name="sources">One table with both totals, or the row totals and the column totals.</param>
    /// <param name="positions">For each table, where its labels are among the rows and among the columns.</param>
    /// <param name="date">The date.</param>
    /// <param name="findings">Gets any duplicates.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTotals(DatedCells[] sources, (int[] Rows, int[] Columns)[] positions, int date, Findings findings)
    {
        for (var k = 0; k < sources.Length; k++)
        {
            var table = sources[k].Table;
            var (origins, reported) = (new int[Out.Length + In.Length], -1);
            foreach (var cell in sources[k][date])
            {
                var isOut = table.IsOut?[table.Id(table.Second, cell)] ?? k == 0;
                var entity = (isOut ? positions[k].Rows : positions[k].Columns)[table.Id(table.First, cell)];
                ref var origin = ref origins[isOut ? entity : Out.Length + entity];
                if ((isOut ? HasRow : HasColumn)[entity] && reported != cell / table.Width)
                {
                    reported = cell / table.Width;
                    table.ReportDuplicate(cell, origin, findings);
                }

                origin = cell;
                (isOut ? HasRow : HasColumn)[entity] = true;
                (isOut ? Out : In)[entity] = table.Values[cell] + 0.0;
            }
        }

        LoneTotals = JoinPresence();
    }

    /// <param name="flows">The flows at this date. Forbidden ones are set to zero.</param>
    /// <param name="forbidSelfFlows">Whether the diagonal is forbidden.</param>
    /// <param name="blobs">Where to keep the flows, if anywhere.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFlows(SparseMatrix flows, bool forbidSelfFlows, BlobSet? blobs)
    {
        for (var k = 0; k < flows.Cells.Length; k++)
        {
            var (row, column) = Math.DivRem(flows.Cells[k], In.Length);
            if (forbidSelfFlows && row == column && flows.Values[k] != 0)
            {
                flows.Values[k] = 0;
                DroppedSelfFlows++;
            }

            Out[row] += flows.Values[k];
            In[column] += flows.Values[k];
            HasRow[row] = HasColumn[column] = true;
        }

        JoinPresence();
        Observed = blobs is null ? null : flows.Store(blobs, sides);
    }

    /// <returns>How many entities of a one-sided panel were on one side only.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int JoinPresence()
    {
        var lone = 0;
        for (var entity = sides.TwoSided ? HasRow.Length : 0; entity < HasRow.Length; entity++)
        {
            lone += HasRow[entity] == HasColumn[entity] ? 0 : 1;
            HasRow[entity] = HasColumn[entity] = HasRow[entity] || HasColumn[entity];
        }

        if (sides.HasOutside)
        {
            HasRow[^1] = HasColumn[^1] = true;
        }

        return lone;
    }
}
