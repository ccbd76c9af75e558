using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SignedOT.Tables.Sums;

/// <summary>Finds the terms of a sum that stand anywhere in a table, as the members of a union do in a list of countries.</summary>
/// <param name="profiles">The numbers.</param>
/// <param name="labels">The labels that will be offered, the smallest first.</param>
internal sealed class Subsets(Profiles profiles, int[] labels)
{
    /// <summary>The work grows with the cube of this.</summary>
    public const int MostLabels = 300;

    private const int MostTried = 32;
    private const int StepsForOne = 10_000;

    // Gram-Schmidt: the labels so far that are no combination of each other, as orthonormal directions and their coordinates in those.
    private readonly List<(int Label, double[] Direction, double[] Coordinates)> _basis = [];
    private readonly List<int> _earlier = [];
    private int _steps;
    private int _stepsForAll = 30 * StepsForOne;

    /// <summary>Each label must be offered once, the smallest first.</summary>
    /// <returns>A sum that this label may be part of, and log2 of the number of such sums that could have come up.</returns>
    public (int Total, List<int> Terms, int Choices) Offer(int label)
    {
        var found = Regress(label);
        found = found.Terms.Count == 0 && profiles.Groups < labels.Length + 2 ? Try(label) : found;
        _earlier.Add(label);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double TakeOut(double[] rest, double[] direction)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(rest.AsSpan());
        var along = MemoryMarshal.Cast<double, Vector<double>>(direction.AsSpan());
        var sum = Vector<double>.Zero;
        for (var k = 0; k < from.Length; k++)
        {
            sum += from[k] * along[k];
        }

        var coordinate = Vector.Sum(sum);
        for (var k = 0; k < from.Length; k++)
        {
            from[k] -= coordinate * along[k];
        }

        return coordinate;
    }

    private static double Length(double[] vector)
    {
        var sum = 0.0;
        foreach (var value in vector)
        {
            sum += value * value;
        }

        return Math.Sqrt(sum);
    }

    // While there are more groups than labels, least squares gives each term a weight of one and every other label zero.
    private (int Total, List<int> Terms, int Choices) Regress(int label)
    {
        // Padded with zeros to whole vectors of any width.
        var rest = new double[(profiles.Groups + 7) / 8 * 8];
        profiles[label].CopyTo(rest);
        var (size, weights) = (Length(rest), new double[_basis.Count + 1]);
        for (var k = 0; k < _basis.Count; k++)
        {
            weights[k] = TakeOut(rest, _basis[k].Direction);
        }

        var left = weights[^1] = Length(rest);
        var noise = (profiles.Unit * Math.Sqrt(profiles.Groups - _basis.Count) * Math.Sqrt(_basis.Count + 1) / 2) + (1e-6 * size);
        var (added, subtracted) = (new List<int>(), new List<int>());
        if (left <= noise)
        {
            var rounded = (double[])weights.Clone();
            for (var k = _basis.Count - 1; k >= 0; k--)
            {
                // Each weight is rounded as soon as it is known, so that the large labels' errors do not reach the small ones.
                if (rounded[k] / _basis[k].Coordinates[k] is var weight and (> 0.5 or < -0.5) && (weight > 0 || profiles.HasNegatives))
                {
                    (weight > 0 ? added : subtracted).Add(_basis[k].Label);
                    for (var j = 0; j < k; j++)
                    {
                        rounded[j] -= Math.Sign(weight) * _basis[k].Coordinates[j];
                    }
                }
            }
        }

        // Terms of both signs may be larger than their sum, which then comes first.
        var (total, terms) = added is [var earlier] && subtracted.Count > 0 ? (earlier, [label, .. subtracted]) : (label, added);
        terms = terms.Count > 1 && profiles.Weigh(total, terms).Bits > 0 ? terms : [];
        if (terms.Count == 0 && left > 1e-9 * size && _basis.Count < profiles.Groups)
        {
            for (var k = 0; k < rest.Length; k++)
            {
                rest[k] /= left;
            }

            _basis.Add((label, rest, weights));
        }

        return (total, terms, _basis.Count);
    }

    // With few groups the sets are tried in turn, the largest terms first, as far as the rest could still make up the difference.
    private (int Total, List<int> Terms, int Choices) Try(int label)
    {
        var (total, terms) = (profiles[label].ToArray(), new List<int>());
        var groups = Enumerable.Range(0, total.Length).Where(group => total[group] != 0).ToArray();
        var margins = Array.ConvertAll(groups, group => profiles.Rounding(8, total[group]));
        var pool = profiles.HasNegatives
            ? [.. labels.Where(other => other != label)]
            : _earlier.FindAll(other => Array.TrueForAll(groups, group => profiles[other][group] <= total[group]));
        if (pool.Count is < 2 or > MostTried || groups.Length < 2 || _stepsForAll <= 0)
        {
            return (label, terms, 0);
        }

        // For each number of labels that are left to choose from, the least and the most that they can add.
        var (least, most) = (new double[pool.Count + 1, groups.Length], new double[pool.Count + 1, groups.Length]);
        for (var left = 0; left < pool.Count; left++)
        {
            for (var k = 0; k < groups.Length; k++)
            {
                least[left + 1, k] = least[left, k] + Math.Min(0, profiles[pool[left]][groups[k]]);
                most[left + 1, k] = most[left, k] + Math.Max(0, profiles[pool[left]][groups[k]]);
            }
        }

        _steps = StepsForOne;
        Search(pool.Count);
        _stepsForAll -= StepsForOne - _steps;
        return (label, terms, pool.Count);

        bool Search(int left)
        {
            for (var k = 0; k < groups.Length; k++)
            {
                if (total[groups[k]] < least[left, k] - margins[k] || total[groups[k]] > most[left, k] + margins[k])
                {
                    return false;
                }
            }

            if (left == 0 || _steps-- <= 0)
            {
                return left == 0 && terms.Count > 1;
            }

            Add(pool[left - 1], -1);
            terms.Add(pool[left - 1]);
            if (Search(left - 1))
            {
                return true;
            }

            Add(pool[left - 1], 1);
            terms.RemoveAt(terms.Count - 1);
            return Search(left - 1);
        }

        void Add(int term, int sign)
        {
            foreach (var group in groups)
            {
                total[group] += sign * profiles[term][group];
            }
        }
    }
}
