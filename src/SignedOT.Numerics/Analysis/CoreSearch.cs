using System.Numerics;
using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>
/// Finds the core whose template correlates best with |F|. A small network tries every core. A larger one takes the best cut of the
/// entities ranked by gross flow, then the best move or exchange of entities for as long as one helps.
/// </summary>
internal sealed class CoreSearch
{
    private const int MostForTryingAll = 14;

    private readonly Matrix _flows;
    private readonly Roster _roster;
    private readonly bool[] _inCore;
    private readonly double[] _withPeriphery;
    private CoreScore _score;

    private CoreSearch(Matrix flows, Roster roster, double[] gross)
    {
        (_flows, _roster, _withPeriphery) = (flows, roster, gross);
        _inCore = new bool[roster.Entities];
        _score = CoreScore.Empty(roster, gross.Sum() / 2);
    }

    /// <summary>A smaller gain in fit is rounding.</summary>
    private double LeastGain => 1e-11 * _score.Total;

    /// <param name="flows">Zero outside the roster's cells.</param>
    /// <param name="sums">The sums of <paramref name="flows"/>.</param>
    /// <param name="roster">Who may be in the core.</param>
    /// <returns>The core, largest first. Empty where no core has a positive correlation.</returns>
    public static int[] Best(Matrix flows, FlowSums sums, Roster roster)
    {
        var gross = roster.ByEntity(sums.Rows.Gross, sums.Columns.Gross);
        var ranking = CoreScore.Ranking(roster, gross);
        var search = new CoreSearch(flows, roster, (double[])gross.Clone());
        var core = ranking.Length <= MostForTryingAll ? search.TryAll(ranking) : search.Climb(ranking);
        return [.. core.OrderByDescending(entity => gross[entity])];
    }

    // In the order of a Gray code, each core is one move from the one before.
    private IEnumerable<int> TryAll(int[] members)
    {
        var (best, bar) = (0, LeastGain);
        for (var step = 1; step < 1 << members.Length; step++)
        {
            Move(members[BitOperations.TrailingZeroCount(step)]);
            if (_score.Fit > bar)
            {
                (best, bar) = (step ^ (step >> 1), _score.Fit + LeastGain);
            }
        }

        return members.Where((_, place) => ((best >> place) & 1) == 1);
    }

    private IEnumerable<int> Climb(int[] ranking)
    {
        foreach (var entity in ranking.AsSpan(0, _score.BestPrefix(ranking, Gains(ranking)).Size))
        {
            Move(entity);
        }

        while (MoveOne() || ExchangeTwo())
        {
        }

        return _score.Fit > LeastGain ? ranking.Where(entity => _inCore[entity]) : [];
    }

    /// <summary>Gives each cell to whichever of its two entities comes first in the ranking.</summary>
    [MethodImpl(Kernel.Loop)]
    private double[] Gains(int[] ranking)
    {
        var ranks = new double[_roster.Entities];
        for (var k = 0; k < ranking.Length; k++)
        {
            ranks[ranking[k]] = k;
        }

        var gains = new double[_roster.Entities];
        var columnRanks = Vectors.Whole(ranks.AsSpan(_roster.FirstColumn));
        var columnGains = Vectors.Writable(gains.AsSpan(_roster.FirstColumn));
        foreach (var row in _roster.RowMembers)
        {
            var cells = _flows.Row(row);
            var vectors = Vectors.Whole(cells);
            var (rank, gain) = (new Vector<double>(ranks[row]), Vector<double>.Zero);
            for (var k = 0; k < vectors.Length; k++)
            {
                var magnitude = Vector.Abs(vectors[k]);
                var own = Vector.ConditionalSelect(Vector.LessThan(rank, columnRanks[k]), magnitude, Vector<double>.Zero);
                gain += own;
                columnGains[k] += magnitude - own;
            }

            gains[row] += Vector.Sum(gain);
            for (var column = Vectors.Tail(cells.Length); column < cells.Length; column++)
            {
                var other = _roster.FirstColumn + column;
                gains[ranks[row] < ranks[other] ? row : other] += Math.Abs(cells[column]);
            }
        }

        return gains;
    }

    private bool MoveOne()
    {
        var (best, bar) = (-1, _score.Fit + LeastGain);
        foreach (var entity in _roster.Members)
        {
            if (ScoreAfterMoving(entity).Fit is var fit && fit > bar)
            {
                (best, bar) = (entity, fit + LeastGain);
            }
        }

        if (best >= 0)
        {
            Move(best);
        }

        return best >= 0;
    }

    private bool ExchangeTwo()
    {
        var (best, bar) = ((Leaving: -1, Joining: -1), _score.Fit + LeastGain);
        var periphery = Array.FindAll(_roster.Members, entity => !_inCore[entity]);
        foreach (var leaving in _roster.Members.Where(entity => _inCore[entity]))
        {
            var without = ScoreAfterMoving(leaving);
            foreach (var joining in periphery)
            {
                if (without.Joined(joining, _withPeriphery[joining] + Between(leaving, joining)).Fit is var fit && fit > bar)
                {
                    (best, bar) = ((leaving, joining), fit + LeastGain);
                }
            }
        }

        if (best.Leaving >= 0)
        {
            Move(best.Leaving);
            Move(best.Joining);
        }

        return best.Leaving >= 0;
    }

    private CoreScore ScoreAfterMoving(int entity) =>
        _inCore[entity] ? _score.Left(entity, _withPeriphery[entity]) : _score.Joined(entity, _withPeriphery[entity]);

    private void Move(int entity)
    {
        _score = ScoreAfterMoving(entity);
        _inCore[entity] = !_inCore[entity];
        foreach (var other in _roster.Members)
        {
            _withPeriphery[other] += _inCore[entity] ? -Between(entity, other) : Between(entity, other);
        }
    }

    private double Between(int first, int second) => Magnitude(first, second) + Magnitude(second, first);

    private double Magnitude(int from, int to) =>
        _roster.IsRow(from) && _roster.IsColumn(to) ? Math.Abs(_flows[from, to - _roster.FirstColumn]) : 0;
}
