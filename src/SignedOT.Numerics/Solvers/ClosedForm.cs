using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.Spectral;
using SignedOT.Numerics.Threading;

namespace SignedOT.Numerics.Solvers;

/// <summary>With S = 1 the totals fix the two frequency axes and the cost fixes the rest, so nothing needs iterating.</summary>
internal static class ClosedForm
{
    /// <summary>F0 = pᵢ/m + qⱼ/n − Σp/(nm)</summary>
    public static SeparableCells TotalsFlows(Problem problem)
    {
        double[] rows = problem.Totals[..problem.Rows], columns = problem.Totals[problem.Rows..];
        Vectors.Affine(rows, 1.0 / problem.Columns, rows);
        Vectors.Affine(columns, 1.0 / problem.Rows, columns, -Vectors.Sum(columns) / problem.Rows / problem.Columns);
        return new SeparableCells(rows, columns);
    }

    public static Part TotalsPart(Problem problem, Part? costPart)
    {
        var flows = TotalsFlows(problem);
        var space = problem.Space;
        double[] potentials =
        [
            .. Apply(space.RowSide, space.ColumnScales[0], flows.RowTerms),
            .. Apply(space.ColumnSide, space.RowScales[0], flows.ColumnTerms),
        ];
        var margins = Margins.Of(flows);

        // F0 is separable, so it meets only the cost's row and column means, which are F1's potentials.
        var cost = costPart is null ? 0 : Vectors.Dot(costPart.Potentials.Values, margins.Sums);
        var constant = space.IsLocal ? 0 : Vectors.Sum(flows.RowTerms) / problem.Rows;
        return new Part(
            new Potentials(potentials, constant), flows, margins, cost, Math.Max(0, Vectors.Dot(potentials, margins.Sums) / 2), 0);
    }

    /// <summary>F1 = −inverse(ĉ/(mx + my) off both axes). It does not depend on the totals.</summary>
    public static Part CostPart(Problem problem)
    {
        var (cost, rows, columns) = (problem.Cost!, problem.Rows, problem.Columns);
        if (problem.Pieces.Separate(cost) is { } separated)
        {
            return Part.Inert(separated, rows, columns);
        }

        var potentials = Margins.Of(cost).Sums;
        Span<double> rowMeans = potentials.AsSpan(0, rows), columnMeans = potentials.AsSpan(rows);
        Vectors.Affine(rowMeans, 1.0 / columns, rowMeans);
        Vectors.Affine(columnMeans, 1.0 / rows, columnMeans, -Vectors.Sum(rowMeans) / rows);

        using var scratch = new Scratch();
        var (means, all) = (new Potentials(potentials, 0), problem.Space.ColumnModes[..columns]);
        var surplus = new NarrowCells(rows, columns, all, (i, row) => means.Surplus(i, cost, row));
        var modes = problem.SharedCostModes?.Invoke(surplus) ?? ModeBlocks.Of(problem.Space, surplus, readOften: false, scratch);
        var sheet = modes.Inverse(Gain.InteriorReciprocal, problem.Space, all, new Scratch { Lasting = true });
        var flows = new SheetCells(sheet, rows, columns);
        var value = Vectors.Sum(Cores.MapRuns(rows, columns, (first, end) =>
        {
            var (buffer, sum) = (new double[columns], 0.0);
            for (var i = first; i < end; i++)
            {
                sum += Vectors.Dot(flows.Row(i, buffer), surplus.OccupiedRow(i, buffer));
            }

            return sum;
        }));
        return new Part(means, flows, Margins.Of(flows), -value, value / 2, 0);
    }

    // L on a matrix that varies along one side only.
    private static double[] Apply(Eigensystem side, double otherConstantScale, double[] terms)
    {
        double[] result = [.. terms], gains = new double[terms.Length];
        Vectors.Affine(gains, 1, side.Scales, otherConstantScale);
        side.Basis.Filter(result, gains);
        return result;
    }
}
