using System.Runtime.CompilerServices;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Uncertainty;

/// <summary>
/// The error to expect in each cell of one period's estimate F, from the totals alone. With W the reference fitted to the sizes, L its
/// first-order estimate, G the part of L that is common growth, v the cell's fitted variance, and o the share of it that is left open:
///     (80% half-width)² = a²·o^¾·v·(v/v̄)^⅛ + b²·√o·(L − G)² + (F − L)²
/// The terms are the cell's own noise, the doubt about who deals with whom, and how far another generator, a cost or the want of sizes
/// takes the estimate from L. The roots of o allow for errors in v itself. v̄ is Σv²/Σv: cells far below it are often empty or still, so
/// their errors are mostly small beside their variance. Errors are taken to follow a Laplace distribution.
/// </summary>
internal sealed class ErrorBars
{
    // As they cover best on real panels of many kinds. a² falls from 1 to the first as a period's movement becomes all common growth,
    // since flows that move in step have less noise of their own than the totals suggest. The second is b.
    private const double NoiseInStep = 0.75, Pattern = 1.1;

    private static readonly double HalfWidthOfEighty = HalfWidth(0.8);

    private readonly FreeCells _free;
    private readonly Weights _reference;
    private readonly Weights _variances;
    private readonly Leverage _leverage;
    private readonly double[] _potentials;
    private readonly double _size;
    private readonly double _growth;
    private readonly double _unit;
    private readonly double _typical;

    /// <param name="reference">With the entities' sizes, if any are known.</param>
    /// <param name="prior">On the variances.</param>
    /// <param name="free">The cells that were estimated.</param>
    /// <param name="changes">Of the totals, net of known cells.</param>
    /// <param name="scratch">Must outlive this.</param>
    /// <param name="cancellation">Stops it.</param>
    public ErrorBars(
        Reference reference, NoisePrior prior, FreeCells free, double[] changes, Scratch scratch, CancellationToken cancellation)
    {
        (_free, _reference) = (free, reference.Raised(free, 1, scratch, cancellation).Weights);
        var total = Math.Max(Vectors.Sum(_reference.Sums()) / 2, 1e-300);
        _reference.Rescale([.. Enumerable.Repeat(1 / total, free.Rows)], Vectors.Ones(free.Columns), 1);

        // In units of the largest change, so that no square overflows.
        _size = Vectors.LargestMagnitude(changes) is > 1e-300 and var largest ? largest : 1;
        var surprises = Array.ConvertAll(changes, change => change / _size);
        _growth = Vectors.Sum(surprises) / 2;
        Vectors.AddScaled(surprises, -_growth, _reference.Sums());
        _potentials = TotalsSystem.Potentials(_reference, surprises, 1e-9, cancellation);
        (_variances, _unit) = FlowNoise.Fit(_reference, surprises, prior, scratch);
        _unit *= Math.Sqrt(NoiseInStep + ((1 - NoiseInStep) * Movement.OwnShare(surprises.Sum(Math.Abs), 2 * _growth)));
        _leverage = new Leverage(_variances, scratch, cancellation);
        _typical = Typical(_variances);
    }

    /// <summary>The half-width of an interval at a level, over the expected error.</summary>
    public static double HalfWidth(double level) => -Math.Log(1 - level);

    /// <summary>Writes the expected absolute error of each cell in a row. Any number of threads may ask.</summary>
    /// <param name="row">Which.</param>
    /// <param name="flows">The estimate's.</param>
    /// <param name="errors">Zero for a cell that is known, forbidden or pinned down.</param>
    /// <param name="buffer">Two rows long.</param>
    [MethodImpl(Kernel.Loop)]
    public void Row(int row, ReadOnlySpan<double> flows, Span<double> errors, Span<double> buffer)
    {
        Span<double> open = buffer[..errors.Length], term = buffer.Slice(errors.Length, errors.Length);
        term.Fill(1);
        _variances.Weigh(row, term);
        _leverage.Open(row, term, open);
        Vectors.Affine(errors, 1 / _typical, term);
        Vectors.Raise(errors, 0.5);
        Vectors.Multiply(errors, open);
        Vectors.Raise(errors, 0.5);
        Vectors.Raise(errors, 0.5);
        Vectors.Multiply(errors, term, _unit * _unit);

        Vectors.Affine(term, 1, _potentials.AsSpan(_free.Rows), _potentials[row]);
        _reference.Weigh(row, term);
        Vectors.Multiply(term, term, Pattern * Pattern);
        Vectors.AddScaled(errors, 1, term);
        Vectors.Raise(open, 0.5);
        Vectors.Multiply(errors, open);

        Vectors.Affine(term, 1, _potentials.AsSpan(_free.Rows), _potentials[row] + _growth);
        _reference.Weigh(row, term);
        Vectors.AddScaled(term, -1 / _size, flows);
        Vectors.Multiply(term, term);
        Vectors.AddScaled(errors, 1, term);

        Vectors.Raise(errors, 0.5);
        Vectors.Affine(errors, _size / HalfWidthOfEighty, errors);
        for (var j = open.IndexOf(0.0); j >= 0 && j < open.Length; j++)
        {
            errors[j] = open[j] == 0 ? 0 : errors[j];
        }

        _free.ClearFixed(row, errors);
    }

    private static double Typical(Weights variances)
    {
        var (values, sum, squares) = (new double[variances.Columns], 0.0, 0.0);
        for (var row = 0; row < variances.Rows; row++)
        {
            values.AsSpan().Fill(1);
            variances.Weigh(row, values);
            (sum, squares) = (sum + Vectors.Sum(values), squares + Vectors.Dot(values, values));
        }

        return squares > 0 ? squares / sum : 1;
    }
}
