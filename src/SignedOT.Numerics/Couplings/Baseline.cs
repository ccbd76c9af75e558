using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Couplings;

/// <summary>
/// The field's usual estimate: a pattern fitted to the levels at one date by maximum entropy, or by GRAS if it is signed.
/// </summary>
internal sealed class Baseline(Reference reference, FreeCells free, Scratch scratch)
{
    private readonly Weights _positive = reference.Restricted(free, PatternSign.Positive, scratch);
    private readonly Weights? _negative =
        reference.Pattern is { HasNegativeCell: true } ? reference.Restricted(free, PatternSign.Negative, scratch) : null;

    /// <summary>Adds <paramref name="sign"/> times the fitted levels, known cells included, to <paramref name="flows"/>.</summary>
    public MaximumEntropy AddFit(double[] totals, double[] known, double sign, Matrix flows, CancellationToken cancellation)
    {
        var fit = new MaximumEntropy(_positive, _negative, free.Net(totals, known), cancellation);
        var buffer = scratch.Span(free.Columns);
        var signed = Array.ConvertAll(known, value => sign * value);
        for (var i = 0; i < free.Rows; i++)
        {
            fit.AddRow(i, sign, flows.Row(i), buffer);
            free.AddKnown(i, signed, flows.Row(i));
        }

        return fit;
    }
}
