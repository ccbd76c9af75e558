using System.Collections;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>
/// Tests a core that was searched for. Such a core fits better than a relabelled one even in noise, so each draw scatters the flows
/// over the pairs of entities and searches again. A pair's two directions move together, or reciprocity would pass for a core.
/// </summary>
internal sealed class CoreTest
{
    private readonly Roster _roster;
    private readonly (int First, int Second)[] _pairs;
    private readonly double[] _net;
    private readonly double[] _gross;

    // By entity, reused by every draw.
    private readonly double[] _netStrengths;
    private readonly double[] _grossStrengths;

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
        (_netStrengths, _grossStrengths) = (new double[roster.Entities], new double[roster.Entities]);
    }

    /// <summary>The p-values of the core's fit to ±√|F|, two-sided, and to √|F|, which the search made positive.</summary>
    public static (double Signed, double Absolute) PValues(
        Flow[] flows, Roster roster, int permutations, Draws draws, CancellationToken cancellation)
    {
        var test = new CoreTest(flows, roster);
        var observed = test.Search(test._pairs);
        var signed = new PermutationCount(observed.Signed, Vectors.Sum(test._gross));
        var absolute = new PermutationCount(observed.Absolute, Vectors.Sum(test._gross));
        var crowded = roster.Cells <= 8.0 * StrongestFlows.Limit;
        foreach (var pairs in (crowded ? test.ShuffledPairs(draws) : test.SampledPairs(draws)).Take(permutations))
        {
            cancellation.ThrowIfCancellationRequested();
            var drawn = test.Search(pairs);
            signed.Add(drawn.Signed);
            absolute.Add(drawn.Absolute);
        }

        return (signed.PValue, absolute.PValue);
    }

    /// <summary>The fits of the best core, with the k-th flow on the k-th of <paramref name="pairs"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    private (double Signed, double Absolute) Search((int First, int Second)[] pairs)
    {
        Array.Clear(_netStrengths);
        Array.Clear(_grossStrengths);
        for (var k = 0; k < _gross.Length; k++)
        {
            var (first, second) = pairs[k];
            _netStrengths[first] += _net[k];
            _netStrengths[second] += _net[k];
            _grossStrengths[first] += _gross[k];
            _grossStrengths[second] += _gross[k];
        }

        var search = new CoreSearch(_roster, _grossStrengths);
        return (Math.Abs(search.Fit(_netStrengths)), search.Fit(_grossStrengths));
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
        var (rows, columns) = (_roster.RowMembers, _roster.ColumnMembers);
        var pairs = new (int First, int Second)[_gross.Length];
        var taken = new BitArray(_roster.Rows * _roster.Columns);
        while (true)
        {
            for (var count = 0; count < pairs.Length;)
            {
                var (row, column) = (rows[draws.Below(rows.Length)], columns[draws.Below(columns.Length)]);
                pairs[count] = (Math.Min(row, column), Math.Max(row, column));
                if (row != column && !taken[Cell(pairs[count])])
                {
                    taken[Cell(pairs[count++])] = true;
                }
            }

            yield return pairs;
            foreach (var pair in pairs)
            {
                taken[Cell(pair)] = false;
            }
        }
    }

    private int Cell((int First, int Second) pair) => (pair.First * _roster.Columns) + pair.Second - _roster.FirstColumn;
}
