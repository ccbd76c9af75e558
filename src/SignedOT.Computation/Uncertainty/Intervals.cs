using SignedOT.Numerics;
using SignedOT.Numerics.Threading;
using SignedOT.Numerics.Uncertainty;
using SignedOT.Protocol;

namespace SignedOT.Computation.Uncertainty;

/// <summary>The error bars of one period's estimate: made for an export, or measured as a task.</summary>
internal static class Intervals
{
    // Half of what they count for in learning, where they were fitted beside growth terms that the error bars lack.
    private const double VolatilityShare = 0.25;

    /// <param name="inputs">Reads the task's inputs.</param>
    /// <param name="task">The solve. Its observed flows are not read.</param>
    /// <param name="flows">Its coupling.</param>
    /// <param name="level">Of the intervals.</param>
    /// <param name="factors">What calibration multiplies the width by in each size class. Null for none.</param>
    /// <param name="ends">Get the intervals.</param>
    /// <param name="cancellation">Stops it.</param>
    public static void Write(
        TaskInputs inputs, SolveTask task, Matrix flows, double level, double[]? factors, (Matrix Low, Matrix High) ends,
        CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var bars = Bars(inputs, task, scratch, cancellation);
        var classes = factors is null ? null : Classes(inputs, task, scratch, cancellation);
        Cores.ForRuns(flows.Rows, flows.Columns, (top, end) =>
        {
            var (widths, buffer, kinds) = (new double[flows.Columns], new double[2 * flows.Columns], new int[flows.Columns]);
            for (var i = top; i < end; i++)
            {
                bars.Row(i, flows.Row(i), widths, buffer);
                classes?.Row(i, kinds, buffer);
                for (var j = 0; factors is not null && j < widths.Length; j++)
                {
                    widths[j] *= kinds[j] >= 0 ? factors[kinds[j]] : 1;
                }

                flows.CopyRow(i, ends.Low.Row(i));
                flows.CopyRow(i, ends.High.Row(i));
                Vectors.AddScaled(ends.Low.Row(i), -ErrorBars.HalfWidth(level), widths);
                Vectors.AddScaled(ends.High.Row(i), ErrorBars.HalfWidth(level), widths);
            }
        });
    }

    public static UncertaintyResult Run(UncertaintyTask task, TaskInputs inputs, IBlobSource blobs, CancellationToken cancellation)
    {
        using var scratch = new Scratch();
        var (solve, period) = (task.Flows.Solve, task.Flows.Solve.Period);
        var (flows, totals) = (scratch.Matrix(period.Rows, period.Columns), inputs.Totals(period));
        inputs.Coupling(solve, blobs.Read(SolvePotentials.Parser, task.Flows.Potentials), task.Flows.Epsilon, flows);
        var bars = Bars(inputs, solve, scratch, cancellation);
        var (observed, classes) =
            period.ObservedEnd is null ? (null, null) : (inputs.ObservedRows(period), Classes(inputs, solve, scratch, cancellation));

        var misses = SizeClasses.Names.Select(_ => new Misses()).ToArray();
        var (errors, row, buffer) = (new double[period.Columns], new double[period.Columns], new double[2 * period.Columns]);
        var (kinds, size) = (new int[period.Columns], Math.Max(Vectors.LargestMagnitude(totals.Changes), 1e-300));
        var (error, gross, halfWidth) = (0.0, 0.0, ErrorBars.HalfWidth(task.Level));
        for (var i = 0; i < period.Rows; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            bars.Row(i, flows.Row(i), errors, buffer);
            if (observed is not null && classes is not null)
            {
                observed(i, row);
                classes.Row(i, kinds, buffer);
                Vectors.AddScaled(row, -1, flows.Row(i));
                foreach (var (j, kind) in kinds.Index().Where(cell => cell.Item >= 0))
                {
                    // A cell that is pinned down is exact but for the solver's rounding.
                    misses[kind].Add(errors[j] == 0 && Math.Abs(row[j]) <= 1e-8 * size ? 0 : Math.Abs(row[j]), halfWidth * errors[j]);
                }
            }

            // A true flow's expected magnitude is within 4% of √(estimate² + expected error²).
            Vectors.Affine(errors, 1 / size, errors);
            error += Vectors.Sum(errors);
            Vectors.Affine(row, 1 / size, flows.Row(i));
            totals.Free.ClearFixed(i, row);
            Vectors.Multiply(row, row);
            Vectors.Multiply(errors, errors);
            Vectors.AddScaled(row, 1, errors);
            Vectors.Raise(row, 0.5);
            gross += Vectors.Sum(row);
        }

        var result = new UncertaintyResult();
        result.Classes.AddRange(classes is null ? [] : misses.Select(each => new MissCounts { Counts = { each.Counts } }));
        if (double.IsFinite(error / gross))
        {
            result.ExpectedWape = error / gross;
        }

        return result;
    }

    // Sizes say much about an error even where the reference ignores them.
    private static ErrorBars Bars(TaskInputs inputs, SolveTask task, Scratch scratch, CancellationToken cancellation)
    {
        var totals = inputs.Totals(task.Period);
        var reference = inputs.Reference(task.Reference) with { Sizes = Sizes(totals) };
        var learned = inputs.Patterns.Learned(task.Reference);
        var prior = learned is null ? new NoisePrior() : new NoisePrior(learned.VariancePower, Volatilities(learned));
        return new ErrorBars(reference, prior, totals.Free, totals.FreeChanges(), scratch, cancellation);
    }

    private static SizeClasses Classes(TaskInputs inputs, SolveTask task, Scratch scratch, CancellationToken cancellation) =>
        new(inputs.Totals(task.Period).Free, Sizes(inputs.Totals(task.Period)), scratch, cancellation);

    // An entity with no size that moved all the same gets the size that its move suggests, or no pattern could account for it.
    private static double[]? Sizes(PeriodTotals totals)
    {
        var moves = Array.ConvertAll(totals.FreeChanges(), Math.Abs);
        var perMove = Vectors.Sum(totals.Sizes) / Math.Max(Vectors.Sum(moves), 1e-100);
        return perMove > 0 ? [.. totals.Sizes.Zip(moves, (size, move) => size > 0 ? size : move * perMove)] : null;
    }

    private static double[] Volatilities(LearnedPattern learned)
    {
        var rowGroups = learned.RowGroups.Max() + 1;
        var groups = learned.RowGroups.Concat(learned.ColumnGroups.Select(group => rowGroups + group));
        return [.. groups.Select(group => Math.Exp(VolatilityShare * learned.Volatilities[group]))];
    }
}
