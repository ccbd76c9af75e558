namespace SignedOT.Numerics;

/// <summary>Checks what a caller of the library passes in.</summary>
internal static class Require
{
    public static void That(bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }

    public static bool IsPositive(double value) => value > 0 && double.IsFinite(value);

    public static void WellFormed(TransportProblem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var (rows, columns) = (problem.RowTotals.Count, problem.ColumnTotals.Count);
        That(
            rows > 0 && columns > 0 && problem.RowTotals.Concat(problem.ColumnTotals).All(double.IsFinite),
            "Each side needs finite totals.");
        That(problem.Power is not { } power || power == 0 || IsPositive(power), "The power must be finite, and not negative.");
        That(!problem.ForbidSelfFlows || rows == columns, "Self-flows can be forbidden only with as many rows as columns.");
        That(
            (problem.RowSizes is null && problem.ColumnSizes is null)
                || (AreSizes(problem.RowSizes, rows) && AreSizes(problem.ColumnSizes, columns)),
            "Sizes must be given for every entity on both sides, finite and not negative.");
        foreach (var matrix in new[] { problem.Cost, problem.Pattern }.OfType<Matrix>())
        {
            That(
                (matrix.Rows, matrix.Columns) == (rows, columns) && double.IsFinite(Vectors.LargestMagnitude(matrix.Values)),
                $"The cost and the pattern must be finite, with {rows} rows and {columns} columns.");
        }

        static bool AreSizes(IReadOnlyList<double>? sizes, int count) =>
            sizes?.Count == count && sizes.All(size => size == 0 || IsPositive(size));
    }
}
