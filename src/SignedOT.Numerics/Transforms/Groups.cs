namespace SignedOT.Numerics.Transforms;

/// <summary>Products of cyclic groups. An element is the number that its mixed-radix digits spell, last digit fastest.</summary>
internal static class Groups
{
    public static int Order(ReadOnlySpan<int> group)
    {
        var order = 1;
        foreach (var factor in group)
        {
            order = checked(order * factor);
        }

        return order;
    }

    public static int Negate(ReadOnlySpan<int> group, int element)
    {
        var (negated, weight) = (0, 1);
        for (var k = group.Length - 1; k >= 0; weight *= group[k--])
        {
            negated += (group[k] - (element / weight % group[k])) % group[k] * weight;
        }

        return negated;
    }

    /// <summary>For each element, Σ term(distance of its digit from zero, that factor's order).</summary>
    public static double[] SumOverDigits(ReadOnlySpan<int> group, Func<int, int, double> term)
    {
        var sums = new double[Order(group)];
        for (var element = 0; element < sums.Length; element++)
        {
            for (int k = group.Length - 1, rest = element; k >= 0; rest /= group[k--])
            {
                var digit = rest % group[k];
                sums[element] += term(Math.Min(digit, group[k] - digit), group[k]);
            }
        }

        return sums;
    }
}
