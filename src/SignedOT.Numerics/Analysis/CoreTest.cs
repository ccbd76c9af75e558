using System.Runtime.CompilerServices;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Analysis;

/// <summary>
/// Tests a core that was searched for. Such a core fits better than a relabelled one even in noise, so each draw scatters the flows
/// over the pairs of entities and searches again. A pair's two directions move together, or reciprocity would pass for a core.
/// </summary>
internal sealed class CoreTest
{
    // Eight places for each of the strongest flows.
    private const int TakenBits = 16;

    // About how many numbers a search reads for each entity.
    private const int SearchCost = 20;

    private readonly Roster _roster;
    private readonly (int First, int Second)[] _pairs;
    private readonly double[] _net;
    private readonly double[] _gross;

    private CoreTest(Flow[] flows, Roster roster)
    {
        var places = new Dictionary<int, int>(flows.Length);
        var (pairs, net, gross) = (new (int, int)[flows.Length], new double[flows.Length], new double[flows.Length]);
        foreach (var (from, to, value) in flows)
        {
            var key = (Math.Min(from, to) * roster.Entities) + Math.Max(from, to);
            var place = places.TryAdd(key, places.Count) ? places.Count - 1 : places[key];
            var root = Math.Sqrt(Math.Abs(value));
            (pairs[place], net[place], gross[place]) = ((from, to), net[place] + Math.CopySign(root, value), gross[place] + root);
        }

        (_roster, _pairs, _net, _gross) = (roster, pairs[..places.Count], net[..places.Count], gross[..places.Count]);
    }

    /// <summary>The p-values of the core's fit to ±√|F|, two-sided, and to √|F|, which the search made positive.</summary>
    public static (double Signed, double Absolute) PValues(
        Flow[] flows, Roster roster, int permutations, Draws draws, CancellationToken cancellation)
    {
        var test = new CoreTest(flows, roster);
        var observed = test.Search(test._pairs, new double[roster.Entities], new double[roster.Entities]);
        var signed = new PermutationCount(observed.Signed, Vectors.Sum(test._gross));
        var absolute = new PermutationCount(observed.Absolute, Vectors.Sum(test._gross));
        var crowded = roster.Cells <= 8.0 * StrongestFlows.Limit;
        using var drawing = (crowded ? test.ShuffledPairs(draws) : test.SampledPairs(draws)).GetEnumerator();

        // The draws come from one stream, in turn, and the counts do not depend on which thread searches which.
        Cores.ForRuns(permutations, SearchCost * roster.Entities, (first, end) =>
        {
            var (pairs, net, gross) = (new (int, int)[test._gross.Length], new double[roster.Entities], new double[roster.Entities]);
            for (var draw = first; draw < end; draw++)
            {
                cancellation.ThrowIfCancellationRequested();
                lock (drawing)
                {
                    drawing.MoveNext();
                    drawing.Current.AsSpan(0, pairs.Length).CopyTo(pairs);
                }

                var drawn = test.Search(pairs, net, gross);
                lock (signed)
                {
                    signed.Add(drawn.Signed);
                    absolute.Add(drawn.Absolute);
                }
            }
        });
        return (signed.PValue, absolute.PValue);
    }

    /// <summary>The fits of the best core, with the k-th flow on the k-th of <paramref name="pairs"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    private (double Signed, double Absolute) Search((int First, int Second)[] pairs, double[] netStrengths, double[] grossStrengths)
    {
        Array.Clear(netStrengths);
        Array.Clear(grossStrengths);
        for (var k = 0; k < _gross.Length; k++)
        {
            var (first, second) = pairs[k];
            netStrengths[first] += _net[k];
            netStrengths[second] += _net[k];
            grossStrengths[first] += _gross[k];
            grossStrengths[second] += _gross[k];
        }

        var search = new CoreSearch(_roster, grossStrengths);
        return (Math.Abs(search.Fit(netStrengths)), search.Fit(grossStrengths));
    }

    /// <summary>Draws for a small network, where the flows may fill every pair.</summary>
    private IEnumerable<(int, int)[]> ShuffledPairs(Draws draws)
    {
        var pairs = new (int, int)[(int)(_roster.TwoSided ? _roster.Cells : _roster.Cells / 2)];
        var count = 0;
        foreach (var row in _roster.RowMembers)
        {
            foreach (var column in _roster.ColumnMembers)
            {
                if (row < column)
                {
                    pairs[count++] = (row, column);
                }
            }
        }

        while (true)
        {
            draws.Shuffle(pairs.AsSpan(), _gross.Length);
            yield return pairs;
        }
    }

    /// <summary>Draws for a large network, where a random pair is seldom taken already.</summary>
    private IEnumerable<(int, int)[]> SampledPairs(Draws draws)
    {
        var (pairs, taken) = (new (int First, int Second)[_gross.Length], new int[1 << TakenBits]);
        while (true)
        {
            Sample(draws, pairs, taken);
            yield return pairs;
        }
    }

    // The pairs taken are kept in a small hash table, with 0 for a free place. A flag for each pair would miss the cache every time.
    [MethodImpl(Kernel.Loop)]
    private void Sample(Draws draws, (int First, int Second)[] pairs, int[] taken)
    {
        var (rows, columns, entities) = (_roster.RowMembers, _roster.ColumnMembers, _roster.Entities);
        Array.Clear(taken);
        for (var count = 0; count < pairs.Length;)
        {
            var (row, column) = (rows[draws.Below(rows.Length)], columns[draws.Below(columns.Length)]);
            var lower = (row - column) & ((row - column) >> 31);
            var (first, second) = (column + lower, row - lower);
            var key = (first * entities) + second;
            var place = (int)(((uint)key * 0x9E3779B1) >> (32 - TakenBits));
            while (taken[place] != 0 && taken[place] != key)
            {
                place = (place + 1) & (taken.Length - 1);
            }

            if (row != column && taken[place] == 0)
            {
                (taken[place], pairs[count++]) = (key, (first, second));
            }
        }
    }
}
