using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Findings;

/// <summary>The pairs of series that belong to different entities. A figure for each pair is held as a list in their order.</summary>
internal sealed class PairGrid(int[] entities)
{
    // Every draw of a test fills the same cells.
    private readonly Matrix _shifts = new(entities.Length, entities.Length);

    public (int First, int Second)[] Pairs { get; } =
    [
        .. from first in Enumerable.Range(0, entities.Length)
           from second in Enumerable.Range(first + 1, entities.Length - first - 1)
           where entities[first] != entities[second]
           select (first, second),
    ];

    /// <summary>Each pair's product of scores, summed over some periods.</summary>
    [MethodImpl(Kernel.Loop)]
    public double[] Products(ReadOnlySpan<double[]> periods)
    {
        var (pairs, products) = (Pairs, new double[Pairs.Length]);
        foreach (var scores in periods)
        {
            for (var k = 0; k < products.Length; k++)
            {
                products[k] += scores[pairs[k].First] * scores[pairs[k].Second];
            }
        }

        return products;
    }

    /// <summary>The positions of the pairs within a block.</summary>
    public int[] Within(int[] block) =>
        [.. Enumerable.Range(0, Pairs.Length).Where(k => block.Contains(Pairs[k].First) && block.Contains(Pairs[k].Second))];

    /// <summary>The series whose pairs shifted most in one direction: by the sum of their shifts over the root of their number.</summary>
    [MethodImpl(Kernel.Loop)]
    public (int[] Block, double Strength) StrongestBlock(double[] shifts)
    {
        for (var k = 0; k < shifts.Length; k++)
        {
            _shifts[Pairs[k].First, Pairs[k].Second] = _shifts[Pairs[k].Second, Pairs[k].First] = shifts[k];
        }

        var (rising, falling) = (Peel(_shifts, 1), Peel(_shifts, -1));
        return rising.Strength >= falling.Strength ? rising : falling;
    }

    // Drops the series that adds least, one at a time, and keeps the best set on the way.
    [MethodImpl(Kernel.Loop)]
    private static (int[] Block, double Strength) Peel(Matrix shifts, int sign)
    {
        var members = Enumerable.Range(0, shifts.Rows).ToArray();
        var sums = Array.ConvertAll(members, member => sign * Vectors.Sum(shifts.Row(member)));
        var (total, best, bestCount) = (Vectors.Sum(sums) / 2, double.MinValue, members.Length);
        for (var count = members.Length; count >= 2; count--)
        {
            if (total / Math.Sqrt(count * (count - 1) / 2.0) is var strength && strength > best)
            {
                (best, bestCount) = (strength, count);
            }

            var weakest = 0;
            for (var k = 1; k < count; k++)
            {
                weakest = sums[members[k]] < sums[members[weakest]] ? k : weakest;
            }

            (members[weakest], members[count - 1]) = (members[count - 1], members[weakest]);
            total -= sums[members[count - 1]];
            Vectors.AddScaled(sums, -sign, shifts.Row(members[count - 1]));
        }

        return ([.. members.Take(bestCount).Order()], best);
    }
}
