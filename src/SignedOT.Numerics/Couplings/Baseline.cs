using System.Numerics;
using System.Runtime.CompilerServices;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>
/// The field's usual estimate: a pattern fitted to the levels at one date by maximum entropy, or by GRAS if it is signed.
/// </summary>
internal sealed class Baseline(Reference reference, FreeCells free, Scratch scratch)
{
    // Ten times the tolerance of a fit.
    private const double Resolution = 1e-11;

    private readonly Weights _positive = reference.Restricted(free, PatternSign.Positive, scratch);
    private readonly Weights? _negative =
        reference.Pattern is { HasNegativeCell: true } ? reference.Restricted(free, PatternSign.Negative, scratch) : null;

    /// <summary>
    /// Adds <paramref name="sign"/> times the fitted levels, known cells included, to <paramref name="flows"/>. Where they cancel what
    /// is there as nearly as a fit can tell, the cell is zero: the sign and size of the rest would be those of rounding.
    /// </summary>
    public MaximumEntropy AddFit(double[] totals, double[] known, double sign, Matrix flows, CancellationToken cancellation)
    {
        var fit = new MaximumEntropy(_positive, _negative, free.Net(totals, known), cancellation);
        var signed = Array.ConvertAll(known, value => sign * value);
        Cores.ForRuns(free.Rows, free.Columns, (first, end) =>
        {
            using var own = new Scratch();
            Span<double> levels = own.Span(free.Columns), buffer = own.Span(free.Columns);
            for (var i = first; i < end; i++)
            {
                levels.Clear();
                fit.AddRow(i, sign, levels, buffer);
                AddResolved(flows.Row(i), levels);
                free.AddKnown(i, signed, flows.Row(i));
            }
        });
        return fit;
    }

    [MethodImpl(Kernel.Loop)]
    private static void AddResolved(Span<double> target, ReadOnlySpan<double> levels)
    {
        var targets = Vectors.Writable(target);
        var terms = Vectors.Whole(levels);
        for (var j = 0; j < targets.Length; j++)
        {
            var sum = targets[j] + terms[j];
            targets[j] = Vector.AndNot(sum, Vector.AsVectorDouble(Vector.LessThan(Vector.Abs(sum), Resolution * Vector.Abs(terms[j]))));
        }

        for (var j = Vectors.Tail(target.Length); j < target.Length; j++)
        {
            var sum = target[j] + levels[j];
            target[j] = Math.Abs(sum) < Resolution * Math.Abs(levels[j]) ? 0 : sum;
        }
    }
}
