using SignedOT.Numerics.References;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>
/// How close an estimate F is to an observed matrix T, over the cells that were neither forbidden nor known. 0/0 is null.
/// </summary>
/// <param name="Wape">Σ|F − T| / Σ|T|</param>
/// <param name="Cosine">⟨F, T⟩ / (‖F‖·‖T‖)</param>
/// <param name="SignAgreement">The share of Σ|T| on cells where the signs agree.</param>
internal readonly record struct Score(double? Wape, double? Cosine, double? SignAgreement)
{
    /// <summary>The scores of F = first + t·slope at every t of a grid, in one pass.</summary>
    public static Score[] Of(RowAction first, RowAction? slope, double[] steps, RowAction observed, FreeCells free)
    {
        if (slope is null && steps.Length > 1)
        {
            return [.. Enumerable.Repeat(Of(first, null, [0], observed, free)[0], steps.Length)];
        }

        var runs = Cores.MapRuns(free.Rows, free.Columns, (top, end) => SumRows(first, slope, steps, observed, free, top..end));
        foreach (var run in runs.AsSpan(1))
        {
            Vectors.AddScaled(runs[0].Errors, 1, run.Errors);
            Vectors.AddScaled(runs[0].Agreement, 1, run.Agreement);
            Vectors.AddScaled(runs[0].Products, 1, run.Products);
        }

        var (errors, agreement, products) = runs[0];
        var (aa, ab, bb, at, bt, tt, size) = (products[0], products[1], products[2], products[3], products[4], products[5], products[6]);
        var scores = new Score[steps.Length];
        for (var k = 0; k < steps.Length; k++)
        {
            var t = steps[k];
            var cosine = (at + (t * bt)) / (Math.Sqrt(aa + (t * ((2 * ab) + (t * bb)))) * Math.Sqrt(tt));
            scores[k] = new Score(
                Finite(errors[k] / size), Finite(cosine) is { } c ? Math.Clamp(c, -1, 1) : null, Finite(agreement[k] / size));
        }

        return scores;
    }

    private static Sums SumRows(RowAction first, RowAction? slope, double[] steps, RowAction observed, FreeCells free, Range rows)
    {
        using var scratch = new Scratch();
        Span<double> a = scratch.Span(free.Columns), b = scratch.Span(free.Columns), truth = scratch.Span(free.Columns);
        double[] errors = new double[steps.Length], agreement = new double[steps.Length], sums = new double[steps.Length];
        double aa = 0, ab = 0, bb = 0, at = 0, bt = 0, tt = 0, size = 0;
        Lines lines = new(steps, free.Columns), alone = new([0], free.Columns);
        b.Clear();
        for (var i = rows.Start.Value; i < rows.End.Value; i++)
        {
            first(i, a);
            slope?.Invoke(i, b);
            observed(i, truth);
            free.ClearFixed(i, a);
            free.ClearFixed(i, b);
            free.ClearFixed(i, truth);

            (aa, ab, bb) = (aa + Vectors.Dot(a, a), ab + Vectors.Dot(a, b), bb + Vectors.Dot(b, b));
            (at, bt, tt) = (at + Vectors.Dot(a, truth), bt + Vectors.Dot(b, truth), tt + Vectors.Dot(truth, truth));
            alone.AbsoluteSums(truth, b, sums);
            size += sums[0];
            lines.AddAgreement(a, b, truth, agreement);
            Vectors.AddScaled(a, -1, truth);
            lines.AbsoluteSums(a, b, sums);
            Vectors.AddScaled(errors, 1, sums);
        }

        return new Sums(errors, agreement, [aa, ab, bb, at, bt, tt, size]);
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    /// <summary>For each t, Σ|F − T| and the weight of agreeing signs. Then the inner products of first, slope and T, and Σ|T|.</summary>
    private sealed record Sums(double[] Errors, double[] Agreement, double[] Products);
}
