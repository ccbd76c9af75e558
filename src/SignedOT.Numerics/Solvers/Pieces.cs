using System.Runtime.CompilerServices;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Solvers;

/// <summary>Entities whose row totals exceed their column totals by an amount that no open cell can carry away.</summary>
internal sealed record UnbalancedPiece(int[] Rows, int[] Columns, double Amount);

/// <summary>
/// The connected pieces of the cells with S &gt; 0. Each must balance on its own, and each leaves one constant in the potentials free.
/// An entity with no such cell is a piece by itself, and has no potential.
/// </summary>
internal sealed class Pieces
{
    private readonly Weights _scale;
    private readonly double[] _sums;
    private readonly int _count;
    private readonly int[] _pieceOf;
    private readonly double[] _weights;
    private readonly double[] _amounts;

    // A spanning forest: the entities in the order they were reached, and where each was reached from (−1 for a root).
    private readonly int[] _order;
    private readonly int[] _parent;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pieces(Weights scale, double[] sums)
    {
        (_scale, _sums) = (scale, sums);
        (_pieceOf, _order, _parent) = (new int[sums.Length], new int[sums.Length], new int[sums.Length]);
        _pieceOf.AsSpan().Fill(-1);

        // Looking only at entities not yet reached makes the search O(n) when S is dense.
        List<int> rows = [], columns = [];
        for (var entity = 0; entity < sums.Length; entity++)
        {
            if (HasPotential(entity))
            {
                (IsRow(entity) ? rows : columns).Add(entity);
            }
        }

        for (int root = 0, reached = 0, searched = 0; root < sums.Length; root++)
        {
            if (_pieceOf[root] >= 0)
            {
                continue;
            }

            (_pieceOf[root], _parent[root], _order[reached++]) = (_count, -1, root);
            for (; searched < reached; searched++)
            {
                var from = _order[searched];
                var (others, kept) = (IsRow(from) ? columns : rows, 0);
                if (!HasPotential(from))
                {
                    continue;
                }

                for (var k = 0; k < others.Count; k++)
                {
                    if (others[k] is var to && _pieceOf[to] < 0 && Cell(from, to) is var (i, j) && scale[i, j] > 0)
                    {
                        (_pieceOf[to], _parent[to], _order[reached++]) = (_count, from, to);
                    }
                    else if (_pieceOf[to] < 0)
                    {
                        others[kept++] = to;
                    }
                }

                others.RemoveRange(kept, others.Count - kept);
            }

            _count++;
        }

        (_weights, _amounts) = (new double[_count], new double[_count]);
        for (var entity = 0; entity < sums.Length; entity++)
        {
            _weights[_pieceOf[entity]] += sums[entity];
        }
    }

    public bool HasPotential(int entity) => _sums[entity] > 0;

    public List<UnbalancedPiece> Unbalanced(ReadOnlySpan<double> totals, double allowance)
    {
        var amounts = Imbalances(totals);
        var unbalanced = new List<UnbalancedPiece>();
        ILookup<int, int>? members = null;
        for (var piece = 0; piece < _count; piece++)
        {
            if (Math.Abs(amounts[piece]) > allowance)
            {
                members ??= Enumerable.Range(0, _pieceOf.Length).ToLookup(entity => _pieceOf[entity]);
                unbalanced.Add(new UnbalancedPiece(
                    [.. members[piece].Where(IsRow)],
                    [.. members[piece].Where(entity => !IsRow(entity)).Select(entity => entity - _scale.Rows)],
                    amounts[piece]));
            }
        }

        return unbalanced;
    }

    /// <summary>
    /// Removes what rounding left of each piece's imbalance, which no potentials could, and which would derail an iteration.
    /// </summary>
    [MethodImpl(Kernel.Loop)]
    public void Balance(Span<double> totals)
    {
        var amounts = Imbalances(totals);
        for (var entity = 0; entity < totals.Length; entity++)
        {
            var piece = _pieceOf[entity];
            totals[entity] =
                HasPotential(entity) ? totals[entity] - (Sign(entity) * amounts[piece] * (_sums[entity] / _weights[piece])) : 0;
        }
    }

    /// <summary>Shifts the potentials so that ψ has mean zero in each piece, and writes NaN where an entity has none.</summary>
    public void FixConstants(Span<double> potentials)
    {
        double[] sums = new double[_count], counts = new double[_count];
        for (var entity = _scale.Rows; entity < potentials.Length; entity++)
        {
            sums[_pieceOf[entity]] += potentials[entity];
            counts[_pieceOf[entity]]++;
        }

        for (var entity = 0; entity < potentials.Length; entity++)
        {
            var piece = _pieceOf[entity];
            potentials[entity] = HasPotential(entity) ? potentials[entity] + (Sign(entity) * sums[piece] / counts[piece]) : double.NaN;
        }
    }

    /// <summary>
    /// Potentials with φᵢ + ψⱼ = cᵢⱼ on every open cell, if there are any. Such a cost is the same for all feasible couplings.
    /// Solving for its part would give rounding errors, which a small ε would then magnify.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[]? Separate(Matrix cost)
    {
        var potentials = new double[_order.Length];
        foreach (var entity in _order)
        {
            if (_parent[entity] is >= 0 and var parent && Cell(parent, entity) is var (i, j))
            {
                potentials[entity] = cost[i, j] - potentials[parent];
            }
        }

        var allowance = 1e-14 * Vectors.LargestMagnitude(potentials);
        for (var i = 0; i < cost.Rows; i++)
        {
            var row = cost.Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                if (Math.Abs(potentials[i] + potentials[cost.Rows + j] - row[j]) > allowance && _scale[i, j] > 0)
                {
                    return null;
                }
            }
        }

        return potentials;
    }

    private bool IsRow(int entity) => entity < _scale.Rows;

    private int Sign(int entity) => IsRow(entity) ? 1 : -1;

    private (int Row, int Column) Cell(int a, int b) => (Math.Min(a, b), Math.Max(a, b) - _scale.Rows);

    [MethodImpl(Kernel.Loop)]
    private double[] Imbalances(ReadOnlySpan<double> totals)
    {
        var amounts = _amounts;
        amounts.AsSpan().Clear();
        for (var entity = 0; entity < totals.Length; entity++)
        {
            amounts[_pieceOf[entity]] += Sign(entity) * totals[entity];
        }

        return amounts;
    }
}
