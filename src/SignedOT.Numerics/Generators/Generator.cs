using System.Globalization;
using System.Numerics;
using SignedOT.Numerics.Transforms;

namespace SignedOT.Numerics.Generators;

/// <summary>
/// Says which entities are neighbours, and so what a smooth coupling is. Entity i is the element of the generator's group whose
/// mixed-radix digits spell i, last digit fastest. A group with more elements than there are entities is padded with absent ones.
/// </summary>
public sealed class Generator
{
    private readonly Func<int, Eigensystem> _diagonalise;

    private Generator(Func<int, Eigensystem> diagonalise) => _diagonalise = diagonalise;

    /// <summary>Entities on a line, each next to the one before and after. Right for entities ranked by size.</summary>
    public static Generator Path { get; } = new(count => new Eigensystem(
        FourierBasis.Cosine(count),
        [.. Enumerable.Range(0, count).Select(k => RingMultiplier(k, 2 * count))],
        Structure.Path));

    /// <summary>Every entity is next to every other, so their order does not matter.</summary>
    public static Generator Complete { get; } = new(count =>
        new Eigensystem(new ReflectionBasis(count), [0, .. Enumerable.Repeat(1.0, count - 1)], Structure.Complete));

    /// <summary>No neighbours: the energy is half the sum of squares. It takes no exponent, and must be used on both sides.</summary>
    public static Generator Local { get; } = new(count =>
        new Eigensystem(new ReflectionBasis(count), [.. Enumerable.Repeat(0.5, count)], Structure.Local));

    /// <summary>The Laplacian on the smallest hypercube that holds the entities.</summary>
    public static Generator Hypercube { get; } = new(count =>
        Laplacian([.. Enumerable.Repeat(2, Math.Max(1, BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)count))))]).On(count));

    /// <summary>Entities on a ring, or on a torus with these side lengths.</summary>
    public static Generator Laplacian(params int[] group) => OnGroup(group, orders => Groups.SumOverDigits(orders, RingMultiplier));

    /// <summary>As <see cref="Laplacian"/>, with the multiplier |ξ|² of the continuous torus.</summary>
    public static Generator Continuum(params int[] group) =>
        OnGroup(group, orders => Groups.SumOverDigits(orders, (k, _) => (double)k * k));

    /// <summary>Your own Fourier multipliers, one for each element of the group: zero first, then positive, with m(ξ) = m(−ξ).</summary>
    /// <exception cref="ArgumentException">The values are not such multipliers.</exception>
    public static Generator Symbol(double[] values, params int[] group)
    {
        if (SymbolProblem(values, group) is { } problem)
        {
            throw new ArgumentException(problem, nameof(values));
        }

        int[] orders = group.Length == 0 ? [values.Length] : group;
        double[] even = [.. values.Select((value, k) => (value / 2) + (values[Groups.Negate(orders, k)] / 2))];
        return OnGroup(orders, _ => even);
    }

    /// <summary>The Laplacian of a connected graph with these symmetric weights. Finding its eigenvectors takes O(n³).</summary>
    public static Generator Graph(Matrix weights) => new(_ => GraphEigensystem.Of(weights));

    /// <summary>This generator with every multiplier raised to a positive power. Below 1, distant entities count as closer.</summary>
    public Generator WithExponent(double exponent)
    {
        if (!(exponent > 0 && double.IsFinite(exponent)) || (this == Local && exponent != 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(exponent), exponent, "An exponent must be positive, and the local generator takes none.");
        }

        return exponent == 1 ? this : new Generator(count =>
        {
            var plain = On(count);
            return plain with { Scales = [.. plain.Scales.Select(scale => Math.Pow(scale, exponent))] };
        });
    }

    /// <returns>Why the values are not a symbol on the group, or null if they are one.</returns>
    internal static string? SymbolProblem(double[] values, int[] group)
    {
        int[] orders = group.Length == 0 ? [values.Length] : group;
        if (values.Length == 0 || values.Length != Groups.Order(orders))
        {
            return $"it has {values.Length} values, but needs one for each of the group's {Groups.Order(orders)} elements";
        }

        for (var k = 0; k < values.Length; k++)
        {
            var opposite = Groups.Negate(orders, k);
            if (k == 0 ? values[k] != 0 : !(values[k] > 0 && double.IsFinite(values[k])))
            {
                return $"{Describe(k)}, but the first must be 0 and every other must be positive";
            }

            if (Math.Abs(values[k] - values[opposite]) > 1e-12 * values[k])
            {
                return $"{Describe(k)} and {Describe(opposite)}, but opposite frequencies must have the same value";
            }
        }

        return null;

        string Describe(int k) => string.Create(CultureInfo.InvariantCulture, $"value {k + 1} is {values[k]}");
    }

    internal Eigensystem On(int count)
    {
        var eigensystem = _diagonalise(count);
        return eigensystem.Basis.Length >= count
            ? eigensystem
            : throw new ArgumentException($"The generator has room for {eigensystem.Basis.Length} entities, and there are {count}.");
    }

    private static Generator OnGroup(int[] group, Func<int[], double[]> multipliers)
    {
        if (group.Any(order => order < 1))
        {
            throw new ArgumentException("Every factor of a group must be at least 1.", nameof(group));
        }

        int[] given = [.. group];
        return new Generator(count =>
        {
            var orders = given.Length == 0 ? [count] : given;
            return new Eigensystem(
                FourierBasis.Hartley(orders), multipliers(orders), orders.Length == 1 ? Structure.Ring : Structure.General);
        });
    }

    // 4 sin²(πk/n)
    private static double RingMultiplier(int frequency, int order)
    {
        var sine = double.SinPi((double)frequency / order);
        return 4 * sine * sine;
    }
}
