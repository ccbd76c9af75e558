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
    private readonly double _totalNet;
    private readonly double _totalGross;

    // By entity, reused by every draw.
    private readonly double[] _entityGross;
    private readonly double[] _netGains;
    private readonly double[] _grossGains;
    private readonly int[] _ranks;

    private CoreTest(Flow[] flows, Roster roster)
    {
        var places = new Dictionary<int, int>(flows.Length);
        var (pairs, net, gross) = (new (int, int)[flows.Length], new double[flows.Length], new double[flows.Length]);
        foreach (var (from, to, value) in flows)
        {
            var key = (Math.Min(from, to) * roster.Entities) + Math.Max(from, to);
            var place = places.TryAdd(key, places.Count) ? places.Count - 1 : places[key];
            (pairs[place], net[place], gross[place]) = ((from, to), net[place] + value, gross[place] + Math.Abs(value));
        }

        (_roster, _pairs, _net, _gross) = (roster, pairs[..places.Count], net[..places.Count], gross[..places.Count]);
        (_totalNet, _totalGross) = (_net.Sum(), _gross.Sum());
        (_entityGross, _netGains, _grossGains) = (new double[roster.Entities], new double[roster.Entities], new double[roster.Entities]);
        _ranks = new int[roster.Entities];
    }

    /// <summary>The p-values of the core's correlation with F, two-sided, and with |F|, which the search made positive.</summary>
    public static (double Signed, double Absolute) PValues(
        Flow[] flows, Roster roster, int permutations, Draws draws, CancellationToken cancellation)
    {
        var test = new CoreTest(flows, roster);
        var observed = test.Search(test._pairs);
        var signed = new PermutationCount(observed.Signed, test._totalGross);
        var absolute = new PermutationCount(observed.Absolute, test._totalGross);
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

    /// <summary>The fit of the best cut of the ranking by gross flow, with the k-th flow on the k-th of <paramref name="pairs"/>.</summary>
    [MethodImpl(Kernel.Loop)]
    private (double Signed, double Absolute) Search((int First, int Second)[] pairs)
    {
        Array.Clear(_entityGross);
        for (var k = 0; k < _gross.Length; k++)
        {
            _entityGross[pairs[k].First] += _gross[k];
            _entityGross[pairs[k].Second] += _gross[k];
        }

        var ranking = CoreScore.Ranking(_roster, _entityGross);
        for (var k = 0; k < ranking.Length; k++)
        {
            _ranks[ranking[k]] = k;
        }

        Array.Clear(_netGains);
        Array.Clear(_grossGains);
        for (var k = 0; k < _gross.Length; k++)
        {
            // Which entity ranks higher is a coin toss, so it is chosen without a branch.
            var (first, second) = (_ranks[pairs[k].First], _ranks[pairs[k].Second]);
            var leader = ranking[second + ((first - second) & ((first - second) >> 31))];
            _netGains[leader] += _net[k];
            _grossGains[leader] += _gross[k];
        }

        var (size, score) = CoreScore.Empty(_roster, _totalGross).BestPrefix(ranking, _grossGains);
        double touched = 0;
        foreach (var entity in ranking.AsSpan(0, size))
        {
            touched += _netGains[entity];
        }

        return (Math.Abs((score with { Total = _totalNet, Touched = touched }).Fit), score.Fit);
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
