namespace SignedOT.Numerics.Learning;

/// <summary>
/// Makes one result of the chains'. It uses only sums in a fixed order, products and roots, so that every machine gets the same bits,
/// and with them the same keys for the solves.
/// </summary>
internal static class Consensus
{
    // What is kept of the correction where two halves of the periods agree on nothing, and the correlation from which all is kept.
    private const double LeastTrust = 0.3, FullAgreement = 0.2;

    /// <param name="chains">In order, so that each is beside the one that saw the other half of the periods.</param>
    /// <param name="shares">Each entity's mean share of its side: rows, then columns.</param>
    public static ChainResult Of(IReadOnlyList<ChainResult> chains, double[] shares)
    {
        var first = chains[0].Correction;
        var factors = Mean([.. chains.Select(chain => chain.Correction.Factors.Values.ToArray())]);
        var trust = LeastTrust + ((1 - LeastTrust) * Math.Clamp(Agreement(chains, shares) / FullAgreement, 0, 1));
        return new ChainResult(
            first with { Factors = new Matrix(first.Factors.Rows, first.Factors.Columns, factors) },
            trust * chains.Sum(chain => chain.Sharpness) / chains.Count,
            chains.Sum(chain => chain.VariancePower) / chains.Count,
            Mean([.. chains.Select(chain => chain.Volatilities)]));
    }

    private static double[] Mean(double[][] vectors) =>
        [.. vectors[0].Select((_, position) => vectors.Sum(vector => vector[position]) / vectors.Length)];

    /// <summary>The correlation between what the two halves found, in which large pairs count for more.</summary>
    private static double Agreement(IReadOnlyList<ChainResult> chains, double[] shares)
    {
        var (rowGroups, columnGroups, shape) = chains[0].Correction;
        var groups = new Pooling(rowGroups, columnGroups, oneSided: false);
        var pooled = groups.Sum(shares);
        var (rows, columns) = (pooled[..groups.Rows], pooled[groups.Rows..]);

        // A factor of exactly 1 is that of a cell that can hold nothing.
        double[] weights =
        [
            .. shape.Values.ToArray()
                .Select((factor, cell) => factor == 1 ? 0 : Math.Sqrt(rows[cell / shape.Columns] * columns[cell % shape.Columns])),
        ];
        var found = chains.Select(chain => Centred(chain.Correction.Factors)).ToArray();
        var (shared, all) = (0.0, 0.0);
        for (var chain = 0; chain < found.Length; chain++)
        {
            (shared, all) = (shared + Product(found[chain], found[chain ^ 1]), all + Product(found[chain], found[chain]));
        }

        return all > 0 ? shared / all : 0;

        // Nearly half the logarithm, which machines do not all round alike.
        double[] Centred(Matrix factors)
        {
            var values = Array.ConvertAll(factors.Values.ToArray(), factor => (factor - 1) / (factor + 1));
            var mean = values.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum();
            return Array.ConvertAll(values, value => value - mean);
        }

        double Product(double[] first, double[] second) => weights.Select((weight, cell) => weight * first[cell] * second[cell]).Sum();
    }
}
