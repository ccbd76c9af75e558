using SignedOT.Numerics.References;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>The exposures at one date: a reference's pattern fitted to that date's totals by maximum entropy.</summary>
internal static class Levels
{
    private const double Tolerance = 1e-9, NearlyMet = 1e-3;

    /// <summary>Writes the levels, known cells included. No cell is negative unless a total, a known cell or the pattern is.</summary>
    /// <returns>False where no such matrix on the pattern's cells has the totals. The destination then means nothing.</returns>
    public static bool Fit(
        Reference reference, FreeCells free, double[] totals, double[] known, Matrix destination, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var net = free.Net(totals, known);
        var signed = reference.Pattern is { HasNegativeCell: true };
        if (!signed && !totals.Concat(known).Any(value => value < 0))
        {
            var weights = reference.Restricted(free, PatternSign.Positive, scratch);
            if (net.Any(total => total < 0) || !TotalsSystem.Fit(weights, net, cancellation))
            {
                return false;
            }

            Write(weights, [.. net.Select((_, entity) => entity < free.Rows ? 1.0 : 0)], destination);
        }
        else if (!signed || !TryGras(reference, free, net, destination, scratch, cancellation))
        {
            WriteSigned(reference, free, net, destination, scratch, cancellation);
        }

        for (var i = 0; i < free.Rows; i++)
        {
            free.AddKnown(i, known, destination.Row(i));
        }

        return Margins.Of(destination).Residual(totals) <= Tolerance;
    }

    private static bool TryGras(
        Reference reference, FreeCells free, double[] net, Matrix destination, Scratch scratch, CancellationToken cancellation)
    {
        var (positive, negative) =
            (reference.Restricted(free, PatternSign.Positive, scratch), reference.Restricted(free, PatternSign.Negative, scratch));
        var fit = new MaximumEntropy(positive, negative, net, cancellation);
        var buffer = scratch.Span(free.Columns);
        destination.Values.Clear();
        for (var i = 0; i < free.Rows; i++)
        {
            fit.AddRow(i, 1, destination.Row(i), buffer);
        }

        return fit.Settled || TryCloseGaps(free, net, destination, scratch, cancellation);
    }

    // Scaling crawls where a few small cells are all that joins two parts of the pattern. One linear step then meets the totals.
    private static bool TryCloseGaps(FreeCells free, double[] net, Matrix levels, Scratch scratch, CancellationToken cancellation)
    {
        var margins = Margins.Of(levels);
        if (!(margins.Residual(net) <= NearlyMet))
        {
            return false;
        }

        var weights = free.Restrict(levels, PatternSign.Both, scratch);
        var potentials = TotalsSystem.Potentials(weights, margins.Shortfall(net), 1e-9, cancellation);
        var step = scratch.Span(free.Columns);
        for (var i = 0; i < free.Rows; i++)
        {
            Vectors.Affine(step, 1, potentials.AsSpan(free.Rows), potentials[i]);
            weights.Weigh(i, step);
            Vectors.AddScaled(levels.Row(i), 1, step);
        }

        return Margins.Of(levels).Residual(net) <= Tolerance;
    }

    // Scaling cannot turn a sign, so these totals are met as a period's changes are: by W∘(φᵢ + ψⱼ), with W fitted to their magnitudes.
    private static void WriteSigned(
        Reference reference, FreeCells free, double[] net, Matrix destination, Scratch scratch, CancellationToken cancellation)
    {
        var (weights, _) = (reference with { Sizes = Array.ConvertAll(net, Math.Abs) }).Raised(free, 1, scratch, cancellation);
        Write(weights, TotalsSystem.Potentials(weights, net, 1e-13, cancellation), destination);
    }

    private static void Write(Weights weights, double[] potentials, Matrix destination) =>
        Cores.ForRuns(weights.Rows, weights.Columns, (top, end) =>
        {
            for (var i = top; i < end; i++)
            {
                Vectors.Affine(destination.Row(i), 1, potentials.AsSpan(weights.Rows), potentials[i]);
                weights.Weigh(i, destination.Row(i));
            }
        });
}
