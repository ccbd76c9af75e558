using System.Runtime.CompilerServices;

namespace SignedOT.Numerics.Analysis;

/// <summary>Tests a template that was fixed in advance, two-sidedly, by dealing its rows and columns out to other entities.</summary>
internal static class RelabellingTest
{
    public static (double Signed, double Absolute) PValues(
        Flow[] flows, Template template, double mean, Roster roster, int permutations, Draws draws, CancellationToken cancellation)
    {
        var labels = Enumerable.Range(0, roster.Entities).ToArray();
        var observed = Overlap(flows, template, mean, labels);
        var signed = new PermutationCount(observed.Signed, observed.Scale);
        var absolute = new PermutationCount(observed.Absolute, observed.Scale);
        for (var draw = 0; draw < permutations; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var side in roster.Sides)
            {
                for (var k = 1; k < side.Length; k++)
                {
                    var other = side[draws.Below(k + 1)];
                    (labels[side[k]], labels[other]) = (labels[other], labels[side[k]]);
                }
            }

            var drawn = Overlap(flows, template, mean, labels);
            signed.Add(drawn.Signed);
            absolute.Add(drawn.Absolute);
        }

        return (signed.PValue, absolute.PValue);
    }

    /// <summary>|Σ F (T - mean)| and |Σ |F| (T - mean)|: the correlations, up to factors that relabelling does not change.</summary>
    [MethodImpl(Kernel.Loop)]
    private static (double Signed, double Absolute, double Scale) Overlap(Flow[] flows, Template template, double mean, int[] labels)
    {
        double signed = 0, absolute = 0, scale = 0;
        foreach (var (from, to, value) in flows)
        {
            var centred = template.Between(labels[from], labels[to]) - mean;
            signed += value * centred;
            absolute += Math.Abs(value) * centred;
            scale += Math.Abs(value * centred);
        }

        return (Math.Abs(signed), Math.Abs(absolute), scale);
    }
}
