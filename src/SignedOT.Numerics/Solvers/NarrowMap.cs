using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// <see cref="CouplingMap"/> with no cost and no known cells, on only the columns that have an open cell. The local and the complete
/// generator need no transform. For the others, an outer product's spectrum is a formula, which leaves only the way back.
/// </summary>
internal sealed class NarrowMap
{
    private readonly Problem _problem;
    private readonly int[] _columns;
    private readonly RowAction _weigh;

    private NarrowMap(Problem problem, int[] columns) => (_problem, _columns, _weigh) = (problem, columns, problem.Scale.WeighAt(columns));

    /// <returns>Null where the problem has no structure to gain from.</returns>
    public static NarrowMap? For(Problem problem)
    {
        int[] open = [.. Enumerable.Range(0, problem.Columns).Where(column => problem.ScaleSums[problem.Rows + column] > 0)];
        return problem.Space.IsLocal || problem.Space.IsComplete || NarrowCells.AreFew(open.Length, problem.Columns)
            || LowRankOperator.Suits(problem) ? new NarrowMap(problem, open) : null;
    }

    /// <summary>The flows, which may live in <paramref name="scratch"/>. Their formula has not been checked for accuracy.</summary>
    public Cells Flows(Potentials potentials, Scratch scratch)
    {
        var (space, constant, rows) = (_problem.Space, potentials.Constant, _problem.Rows);
        var narrow = new Potentials(Narrow(potentials.Values), 0) { Refinement = Narrow(potentials.Refinement) };
        var source = Cells((i, row) =>
        {
            narrow.Surplus(i, null, row);
            _weigh(i, row);
        });
        if (space.IsLocal)
        {
            var flows = Weighed(source.CopyOccupied, 0);
            flows.Formula = Formula(potentials.Sum(), 1, null);
            return flows;
        }

        if (space.IsComplete)
        {
            // G takes a matrix to half of itself plus its row means plus its column means less its grand mean.
            var means = Margins.Of(source).Sums;
            Span<double> rowMeans = means.AsSpan(0, rows), columnMeans = means.AsSpan(rows);
            Vectors.Affine(rowMeans, 0.5 / _problem.Columns, rowMeans);
            Vectors.Affine(columnMeans, 0.5 / rows, columnMeans, constant - (Vectors.Sum(rowMeans) / rows));
            var narrowMeans = Vectors.Gather(columnMeans, _columns);
            var flows = Weighed(
                (i, row) =>
                {
                    source.CopyOccupied(i, row);
                    Vectors.Affine(row, 0.5, row, means[i]);
                    Vectors.AddScaled(row, 1, narrowMeans);
                },
                0);
            flows.Formula = Formula(potentials.Sum(), 0.5, means);
            return flows;
        }

        using var own = new Scratch();
        source.Formula = LowRankOperator.Suits(_problem) ? SourceFormula(potentials) : null;
        var density = ModeBlocks.Of(space, source, readOften: false, own).Inverse(Gain.Reciprocal, space, _columns, scratch);
        return Weighed((i, row) => density.Row(i)[..row.Length].CopyTo(row), constant);
    }

    // S∘(φ + ψ) for S = u·vᵀ
    private static OuterProduct[] Products(double[] u, double[] v, double[] potentials, double factor)
    {
        double[] rows = potentials[..u.Length], columns = potentials[u.Length..];
        Vectors.Multiply(rows, u, factor);
        Vectors.Multiply(columns, v, factor);
        return [new(rows, v), new(u, columns)];
    }

    private double[] Narrow(double[] values) =>
        values.Length == 0 ? [] : [.. values.AsSpan(0, _problem.Rows), .. Vectors.Gather(values.AsSpan(_problem.Rows), _columns)];

    private NarrowCells Cells(RowAction fill) => new(_problem.Rows, _problem.Columns, _columns, fill);

    private NarrowCells Weighed(RowAction density, double constant) => Cells((i, row) =>
    {
        density(i, row);
        if (constant != 0)
        {
            Vectors.Affine(row, 1, row, constant);
        }

        _weigh(i, row);
    });

    // The refinement has terms of its own, so that it is added after the others have cancelled.
    private OuterSum SourceFormula(Potentials potentials)
    {
        var scale = (OuterWeights)_problem.Scale;
        var sum = new OuterSum(
        [
            .. Products(scale.Left, scale.Right, potentials.Values, 1),
            .. potentials.Refinement.Length > 0 ? Products(scale.Left, scale.Right, potentials.Refinement, 1) : [],
        ]);
        return scale.IsHollow ? sum.Hollow() : sum;
    }

    // factor·S²∘(φ + ψ) + S∘(a row's term + a column's term)
    private OuterSum? Formula(double[] potentials, double factor, double[]? terms)
    {
        if (_problem.Scale is not OuterWeights scale)
        {
            return null;
        }

        var squared = scale.Square();
        var sum = new OuterSum(
        [
            .. Products(squared.Left, squared.Right, potentials, factor),
            .. terms is null ? [] : Products(scale.Left, scale.Right, terms, 1),
        ]);
        return scale.IsHollow ? sum.Hollow() : sum;
    }
}
