using System.Runtime.CompilerServices;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Couplings;

/// <summary>
/// Σ|F|, and the largest row or column sum of |F|, for F = F0 + t·F1 at every t of a grid, in one pass over the two parts.
/// </summary>
internal sealed class GrossFlows
{
    public GrossFlows(Part totals, Part? cost, double[] steps, CancellationToken cancellation) : this(steps.Length)
    {
        if (cost is null)
        {
            Gross.AsSpan().Fill(totals.Margins.Gross);
            LargestLine.AsSpan().Fill(Vectors.LargestMagnitude(totals.Margins.AbsoluteSums));
            return;
        }

        using var scratch = new Scratch();
        var (rows, columns) = (totals.Flows.Rows, totals.Flows.Columns);
        var runs = Cores.MapRuns(rows, columns / 4, (first, end) =>
        {
            using var own = new Scratch();
            Span<double> a = own.Span(columns), b = own.Span(columns), line = new double[steps.Length];
            var (ownLines, run) = (new Lines(steps, columns), new GrossFlows(steps.Length));
            for (var i = first; i < end; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                var axes = totals.Flows as SeparableCells;
                ownLines.AbsoluteSums(axes?.ColumnTerms ?? totals.Flows.Row(i, a), cost.Flows.Row(i, b), line, axes?.RowTerms[i] ?? 0);
                Vectors.AddScaled(run.Gross, 1, line);
                run.KeepLargest(line);
            }

            return run;
        });
        foreach (var run in runs)
        {
            Vectors.AddScaled(Gross, 1, run.Gross);
            KeepLargest(run.LargestLine);
        }

        // A column's sum is at most Σ|F0| + t·Σ|F1|, which rules out most columns without reading them.
        Span<double> down = scratch.Span(rows), slope = scratch.Span(rows), sums = new double[steps.Length];
        var lines = new Lines(steps, columns);
        ReadOnlySpan<double> bases = totals.Margins.AbsoluteSums.AsSpan(rows), slopes = cost.Margins.AbsoluteSums.AsSpan(rows);
        int[] likeliest = [IndexOfLargest(bases), IndexOfLargest(slopes)];
        for (var k = -likeliest.Length; k < columns; k++)
        {
            var j = k < 0 ? likeliest[^-k] : k;
            if (MayBeLargest(bases[j], slopes[j], steps))
            {
                totals.Flows.CopyColumn(j, down);
                cost.Flows.CopyColumn(j, slope);
                lines.AbsoluteSums(down, slope, sums);
                KeepLargest(sums);
            }
        }
    }

    private GrossFlows(int steps) => (Gross, LargestLine) = (new double[steps], new double[steps]);

    public double[] Gross { get; }

    public double[] LargestLine { get; }

    private static int IndexOfLargest(ReadOnlySpan<double> values) => Math.Max(0, values.IndexOf(Vectors.LargestMagnitude(values)));

    [MethodImpl(Kernel.Loop)]
    private bool MayBeLargest(double first, double slope, double[] steps)
    {
        for (var k = 0; k < steps.Length; k++)
        {
            if (first + (steps[k] * slope) > LargestLine[k])
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Kernel.Loop)]
    private void KeepLargest(ReadOnlySpan<double> sums)
    {
        var largest = LargestLine;
        for (var k = 0; k < largest.Length; k++)
        {
            largest[k] = double.MaxNative(largest[k], sums[k]);
        }
    }
}
