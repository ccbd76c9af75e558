using SignedOT.Numerics;
using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;
using SignedOT.Protocol;

namespace SignedOT.Computation.Learning;

/// <summary>
/// What a learned pattern says of a pair, with every entity at its mean size. Null stands for the entities that were pooled.
/// </summary>
/// <param name="Row">A position among the row entities.</param>
/// <param name="Column">A position among the column entities.</param>
/// <param name="Share">Its share of all flows.</param>
/// <param name="SizeShare">The share that sizes alone would give it.</param>
/// <param name="Factor">What multiplies the reference's start.</param>
internal sealed record LearnedPair(int? Row, int? Column, double Share, double SizeShare, double Factor)
{
    public double Ratio => Share / SizeShare;
}

internal static class LearnedPairs
{
    /// <summary>From the largest entities down, without the pairs that can have no flow. Empty unless the reference was learned.</summary>
    public static List<LearnedPair> Of(TaskInputs inputs, Plan plan, NamedReference named, CancellationToken cancellation)
    {
        if (named.Spec.Learned.IsEmpty)
        {
            return [];
        }

        var spec = named.InPeriod(named.Learning.FirstPeriod + named.Learning.Periods - 1);
        var shares = inputs.Patterns.Learned(spec)!.Shares.AsSpan().ToArray();
        var (reference, period) = (inputs.Reference(spec) with { Sizes = shares }, plan.Periods[0].Inputs);
        var (correction, free) = (reference.Correction!, new FreeCells(period.Rows, period.Columns, period.ForbidSelfFlows, [], [], []));
        var groups = new Pooling(correction.RowGroups, correction.ColumnGroups, !plan.TwoSided);
        var (learned, bySize) = (Fitted(reference), Fitted(new Reference(null, shares, null)));
        var (rows, columns) = (Members(correction.RowGroups), Members(correction.ColumnGroups));
        return
        [
            .. from g in Enumerable.Range(0, rows.Length)
            from h in Enumerable.Range(0, columns.Length)
            let cell = (g * groups.Columns) + h
            where bySize[cell] > 0
            select new LearnedPair(rows[g], columns[h], learned[cell], bySize[cell], correction.Factors[g, h]),
        ];

        double[] Fitted(Reference pattern)
        {
            using var scratch = new Scratch();
            var blocks = groups.Blockwise(pattern.Raised(free, 1, scratch, cancellation).Weights, [.. shares.Select(_ => 1.0)]);
            Vectors.Affine(blocks, 1 / Vectors.Sum(blocks), blocks);
            return blocks;
        }
    }

    private static int?[] Members(int[] groups) =>
        [.. groups.Index().GroupBy(each => each.Item).OrderBy(group => group.Key)
            .Select(group => group.Count() == 1 ? group.First().Index : (int?)null)];
}
