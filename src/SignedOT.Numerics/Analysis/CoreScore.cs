using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>A core, by the flow on the cells that it touches and the size of the periphery that it leaves.</summary>
internal readonly record struct CoreScore(Roster Roster, double Total, double Touched, int PeripheryRows, int PeripheryColumns)
{
    /// <summary>The core with nobody in it, in a network whose cells sum to <paramref name="total"/>.</summary>
    public static CoreScore Empty(Roster roster, double total) => new(roster, total, 0, roster.RowMembers.Length, roster.ColumnMembers.Length);

    /// <summary>The share q of the cells that have a core entity at either end.</summary>
    public double Coverage => 1 - (Roster.CellsAmong(PeripheryRows, PeripheryColumns) / Roster.Cells);

    /// <summary>(touched - q · total) / √(q (1 - q)): the template's correlation, up to a factor that all cores share.</summary>
    public double Fit => Coverage is > 0 and < 1 and var q ? (Touched - (q * Total)) / Math.Sqrt(q * (1 - q)) : 0;

    /// <summary>The members by their mean flow with a counterparty, largest first.</summary>
    [MethodImpl(Kernel.Loop)]
    public static int[] Ranking(Roster roster, ReadOnlySpan<double> gross)
    {
        // Single precision leaves room in the key for the entity, which breaks ties the same way on every machine.
        double largest = double.Epsilon;
        foreach (var entity in roster.Members)
        {
            largest = Math.Max(largest, gross[entity]);
        }

        var keys = new long[roster.Members.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            var entity = roster.Members[k];
            var counterparties = roster.IsRow(entity) ? roster.ColumnMembers.Length : roster.RowMembers.Length;
            keys[k] = ((long)-BitConverter.SingleToInt32Bits((float)(gross[entity] / largest / counterparties)) << 32) + entity;
        }

        Array.Sort(keys);
        return Array.ConvertAll(keys, key => (int)key);
    }

    /// <summary>Of the cores that the first entities of a ranking make, the size of the one that fits best, and its score.</summary>
    /// <param name="ranking">The members.</param>
    /// <param name="gains">For each entity, its flow with the entities after it in the ranking.</param>
    [MethodImpl(Kernel.Loop)]
    public (int Size, CoreScore Score) BestPrefix(int[] ranking, ReadOnlySpan<double> gains)
    {
        var (size, best, bestFit, score) = (0, this, 0.0, this);
        for (var k = 0; k < ranking.Length; k++)
        {
            score = score.Joined(ranking[k], gains[ranking[k]]);
            if (score.Fit is var fit && fit > bestFit)
            {
                (size, best, bestFit) = (k + 1, score, fit);
            }
        }

        return (size, best);
    }

    /// <summary>After an entity that has this flow with the periphery joins the core.</summary>
    public CoreScore Joined(int entity, double flow) => Moved(entity, flow, 1);

    /// <summary>After an entity that has this flow with the periphery leaves the core.</summary>
    public CoreScore Left(int entity, double flow) => Moved(entity, flow, -1);

    private CoreScore Moved(int entity, double flow, int direction) => this with
    {
        Touched = Touched + (direction * flow),
        PeripheryRows = PeripheryRows - (Roster.IsRow(entity) ? direction : 0),
        PeripheryColumns = PeripheryColumns - (Roster.IsColumn(entity) ? direction : 0),
    };
}
