using SignedOT.Numerics.Learning;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics;

/// <summary>Learns who deals with whom from many periods' totals: those that move together belong to entities that deal.</summary>
public static class PatternLearning
{
    internal const int FewestPeriods = 4;

    internal const double BenchmarkStrength = 0.15;

    /// <summary>Learns a pattern to give as <see cref="TransportProblem.Pattern"/>, for these periods or for later ones.</summary>
    /// <param name="periods">
    /// At least four, on the same entities. Each has the changes in its totals, and sizes. Their pattern, if they have one, is the start
    /// that is corrected, and must be the same matrix in all. Costs, generators and powers play no part.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="ArgumentException">A period is malformed or has no sizes, or they are too few or differ in shape.</exception>
    public static Matrix Learn(
        IReadOnlyList<TransportProblem> periods, LearningOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new LearningOptions();
        Check(periods, options);
        var (first, rows, columns) = (periods[0], periods[0].RowTotals.Count, periods[0].ColumnTotals.Count);
        var free = new FreeCells(rows, columns, first.ForbidSelfFlows, [], [], []);
        Matrix? start = null;
        var evidence = new Evidence(
            periods.Count,
            period => new PeriodEvidence(
                free,
                [.. periods[period].RowSizes!, .. periods[period].ColumnSizes!],
                [.. periods[period].RowTotals, .. periods[period].ColumnTotals],
                options.SizesAreLevels),
            (_, shares) => first.Pattern is null ? null : start ??= Filled(first.Pattern, shares),
            isBenchmark: first.Pattern is not null && options.Strength is null,
            oneSided: rows == columns && !options.TwoSided,
            cancellation);

        var found = Consensus.Of(
            [.. Enumerable.Range(0, Chain.Count).Select(chain => Chain.Run(evidence, (ulong)options.Seed, chain, cancellation))],
            evidence.Shares);
        var correction = found.Correction.Raised(found.Sharpness * (options.Strength ?? (start is null ? 1 : BenchmarkStrength)));
        var pattern = start ?? new Matrix(rows, columns);
        if (start is null)
        {
            pattern.Values.Fill(1);
        }

        for (var i = 0; i < rows; i++)
        {
            correction.Weigh(i, pattern.Row(i));
        }

        return pattern;
    }

    private static Matrix Filled(Matrix pattern, double[] shares)
    {
        var filled = new Matrix(pattern.Rows, pattern.Columns, pattern.Values);
        Evidence.FillEmptyCells(filled, shares);
        return filled;
    }

    private static void Check(IReadOnlyList<TransportProblem> periods, LearningOptions options)
    {
        ArgumentNullException.ThrowIfNull(periods);
        Require.That(periods.Count >= FewestPeriods, $"Learning needs at least {FewestPeriods} periods.");
        Require.That(options.Strength is null or (>= 0 and <= 1), "The strength must be from 0 to 1.");
        foreach (var period in periods)
        {
            Require.WellFormed(period);
            Require.That(period.RowSizes is not null, "Every period needs its entities' sizes.");
            Require.That(
                Shape(period) == Shape(periods[0]), "Every period must have the same entities, pattern and rule for self-flows.");
            Require.That(!(period.ForbidSelfFlows && options.TwoSided), "Self-flows cannot be forbidden between two sets of entities.");
        }

        static (int, int, bool, Matrix?) Shape(TransportProblem period) =>
            (period.RowTotals.Count, period.ColumnTotals.Count, period.ForbidSelfFlows, period.Pattern);
    }
}
