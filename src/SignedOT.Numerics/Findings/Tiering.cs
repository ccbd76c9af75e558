using System.Runtime.CompilerServices;
using SignedOT.Numerics.Analysis;

namespace SignedOT.Numerics.Findings;

/// <summary>Whether the periphery deals with itself less than the entities' sizes alone would have it.</summary>
/// <param name="Core">The entities outside the periphery, at the cut where it falls furthest short. Largest first.</param>
/// <param name="Flow">The sum of |F| among the periphery.</param>
/// <param name="Expected">The same in the maximum-entropy matrix that has the row and column sums of |F|.</param>
/// <param name="PValue">One-sided, and allowing for the search over cuts.</param>
internal sealed record Tiering(int[] Core, double Flow, double Expected, double PValue)
{
    /// <summary>The draws read at most this many entities on a side. Sizes that explain a matrix explain any part of it.</summary>
    private const int MostTested = 128;

    /// <summary>Added to a ratio before its logarithm, so that a periphery with no flow at all is not infinitely far out.</summary>
    private const double Floor = 0.05;

    /// <summary>Overwrites <paramref name="flows"/>.</summary>
    /// <returns>Null where too few entities have flows.</returns>
    public static Tiering? Test(Matrix flows, Roster roster, int permutations, Draws draws, CancellationToken cancellation)
    {
        roster.KeepCells(flows);
        TakeRoots(flows.Values);
        var whole = new TierCuts(flows, roster.TwoSided);
        if (whole.Count == 0)
        {
            return null;
        }

        var roots = Sample(flows, whole);
        var shuffled = new SizeKeepingShuffle(roots, roster.TwoSided);
        var ratios = new List<double[]> { LogRatios(new TierCuts(roots, roster.TwoSided, all: true)) };
        for (var draw = 0; draw < permutations; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            ratios.Add(LogRatios(new TierCuts(shuffled.Draw(draws), roster.TwoSided, all: true)));
        }

        var cut = Enumerable.Range(0, whole.Count).MaxBy(k => Shortfall(whole.Flow[k], whole.Expected[k]));
        return new Tiering(whole.Core(cut), whole.Flow[cut], whole.Expected[cut], JointTest.PValues(ratios).Min());
    }

    // Negated, so that a larger value is more tiered.
    private static double[] LogRatios(TierCuts cuts) =>
        [.. cuts.Flow.Zip(cuts.Expected, (flow, expected) => -Math.Log(Floor + (expected > 0 ? flow / expected : 1)))];

    // The Poisson deviance, which weighs how far the flow falls short against how much was expected.
    private static double Shortfall(double flow, double expected) =>
        flow == 0 ? expected : Math.Sign(expected - flow) * ((flow * Math.Log(flow / expected)) - flow + expected);

    [MethodImpl(Kernel.Loop)]
    private static void TakeRoots(Span<double> cells)
    {
        foreach (ref var cell in cells)
        {
            cell = Math.Sqrt(Math.Abs(cell));
        }
    }

    private static Matrix Sample(Matrix roots, TierCuts whole)
    {
        var (rows, columns) = (Thin(whole.RankedRows), Thin(whole.RankedColumns));
        return new Matrix(rows.Length, columns.Length, [.. from row in rows from column in columns select roots[row, column]]);
    }

    // Every one of the largest, where a core would be, and ever fewer of the rest.
    private static int[] Thin(int[] ranked) => ranked.Length <= MostTested
        ? ranked
        : [.. Enumerable.Range(0, MostTested)
            .Select(k => ranked[k + (int)((ranked.Length - MostTested) * Math.Pow(k / (MostTested - 1.0), 4))])];
}
