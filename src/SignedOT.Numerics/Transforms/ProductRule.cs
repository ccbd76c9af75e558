using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Transforms;

/// <summary>
/// How two vectors of a cosine or Hartley basis multiply: Uₖ∘Uₗ = h(k)·h(l)·(P[l − k] + Q[k + l]), where each P and Q is a sum of at most
/// two basis vectors. A diagonal matrix therefore has a Toeplitz-plus-Hankel spectrum, which one short transform gives in full.
/// </summary>
internal sealed class ProductRule
{
    private readonly List<Term> _terms = [];

    private ProductRule(int length, double firstWeight) => (Length, FirstWeight) = (length, firstWeight);

    public int Length { get; }

    /// <summary>h(0). Every other h is 1.</summary>
    public double FirstWeight { get; }

    /// <summary>A table holds P[j] at <c>Length + j</c>, and Q[j] at <c>2 Length + j</c>.</summary>
    public int TableLength => 4 * Length;

    /// <summary>From 2·cos a·cos b = cos(a − b) + cos(a + b). On the DCT's points, frequency n vanishes and 2n − j mirrors j.</summary>
    public static ProductRule Cosine(int length)
    {
        var rule = new ProductRule(length, Math.Sqrt(0.5));
        for (var j = 0; j < length; j++)
        {
            var weight = 1 / Math.Sqrt(j == 0 ? length : 2.0 * length);
            rule._terms.Add(new Term(length + j, j, weight));
            rule._terms.Add(new Term((2 * length) + j, j, weight));
            if (j > 0)
            {
                rule._terms.Add(new Term(length - j, j, weight));
                rule._terms.Add(new Term((4 * length) - j, j, -weight));
            }
        }

        return rule;
    }

    /// <summary>From cas a·cas b = cos(a − b) + sin(a + b), with cos and sin the even and odd parts of cas.</summary>
    public static ProductRule Hartley(int length)
    {
        var rule = new ProductRule(length, 1);
        var weight = 0.5 / Math.Sqrt(length);
        for (var slot = 0; slot < rule.TableLength; slot++)
        {
            rule._terms.Add(new Term(slot, slot % length, weight));
            rule._terms.Add(new Term(slot, (rule.TableLength - slot) % length, slot < 2 * length ? weight : -weight));
        }

        return rule;
    }

    /// <summary>From the modes of d, the table of ⟨d, P[j]⟩ and ⟨d, Q[j]⟩.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Expand(ReadOnlySpan<double> modes, Span<double> table)
    {
        table.Clear();
        foreach (var term in _terms)
        {
            table[term.Slot] += term.Weight * modes[term.Mode];
        }
    }

    /// <summary>The transpose: from a table of coefficients, the modes of that sum of P and Q.</summary>
    [MethodImpl(Kernel.Loop)]
    public void Collapse(ReadOnlySpan<double> table, Span<double> modes)
    {
        modes.Clear();
        foreach (var term in _terms)
        {
            modes[term.Mode] += term.Weight * table[term.Slot];
        }
    }

    private readonly record struct Term(int Slot, int Mode, double Weight);
}
