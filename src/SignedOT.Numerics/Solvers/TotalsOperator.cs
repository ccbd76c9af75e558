using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.Generators;
using SignedOT.Numerics.References;

namespace SignedOT.Numerics.Solvers;

/// <summary>K = A·S·G·S·A*, which takes potentials to the totals of their coupling. It is applied, and never formed.</summary>
internal abstract class TotalsOperator(Problem problem)
{
    protected Problem Problem { get; } = problem;

    /// <summary>Picks the cheapest way to apply K that the problem's structure allows.</summary>
    public static TotalsOperator For(Problem problem, Scratch scratch) =>
        (problem.Space.RowSide.Structure, problem.Space.ColumnSide.Structure) switch
        {
            (Structure.Local, _) or (Structure.Complete, Structure.Complete) => new UnorderedOperator(problem, scratch),
            _ when LowRankOperator.Suits(problem) => new LowRankOperator(problem),
            _ => new TransformOperator(problem),
        };

    public abstract void Apply(double[] potentials, double[] totals);

    public virtual Preconditioner Preconditioner(Scratch scratch) => new SpectralPreconditioner(Problem, scratch);
}

/// <summary>The general way: one transform pair for each step.</summary>
internal sealed class TransformOperator(Problem problem) : TotalsOperator(problem)
{
    private readonly NarrowMap? _narrow = NarrowMap.For(problem);

    public override void Apply(double[] potentials, double[] totals)
    {
        var given = new Potentials(potentials, 0);
        if (_narrow is not null)
        {
            using var scratch = new Scratch();
            Margins.Of(_narrow.Flows(given, scratch)).Sums.CopyTo(totals, 0);
            return;
        }

        totals.AsSpan().Clear();
        var runs = CouplingMap.Apply(Problem, (i, row) => given.Surplus(i, null, row), 0, () => new double[Problem.Columns], Add);
        foreach (var sums in runs)
        {
            Vectors.AddScaled(totals.AsSpan(Problem.Rows), 1, sums);
        }

        void Add(double[] sums, int i, Span<double> row)
        {
            totals[i] = Vectors.Sum(row);
            Vectors.AddScaled(sums, 1, row);
        }
    }
}

/// <summary>
/// For generators that ignore the entities' order, and so need no transform. The local G is the identity, and the complete G takes
/// a matrix to half of itself plus its row means plus its column means less its grand mean.
/// </summary>
internal sealed class UnorderedOperator : TotalsOperator
{
    private readonly Weights _squares;
    private readonly double[] _squareSums;
    private readonly double[] _means;
    private readonly double[] _spread;

    public UnorderedOperator(Problem problem, Scratch scratch) : base(problem)
    {
        _squares = problem.Scale.Squared(scratch);
        _squareSums = _squares.Sums();
        (_means, _spread) = (new double[_squareSums.Length], new double[_squareSums.Length]);
    }

    public override void Apply(double[] potentials, double[] totals)
    {
        _squares.SumsOf(potentials, _squareSums, totals);
        if (Problem.Space.IsLocal)
        {
            return;
        }

        Problem.Scale.SumsOf(potentials, Problem.ScaleSums, _means);
        Span<double> rows = _means.AsSpan(0, Problem.Rows), columns = _means.AsSpan(Problem.Rows);
        Vectors.Affine(rows, 1.0 / Problem.Columns, rows);
        Vectors.Affine(columns, 1.0 / Problem.Rows, columns, -Vectors.Sum(rows) / Problem.Rows);
        Problem.Scale.SumsOf(_means, Problem.ScaleSums, _spread);
        Vectors.AddScaled(totals, 1, _spread);
        Vectors.Affine(totals, 0.5, totals);
    }

    public override Preconditioner Preconditioner(Scratch scratch)
    {
        double[] diagonal = [.. _squareSums];
        for (var k = 0; k < diagonal.Length && !Problem.Space.IsLocal; k++)
        {
            var sum = Problem.ScaleSums[k];
            diagonal[k] = (diagonal[k] + (sum * sum / (k < Problem.Rows ? Problem.Columns : Problem.Rows))) / 2;
        }

        return new DiagonalPreconditioner(diagonal);
    }
}
