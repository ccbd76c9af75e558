namespace SignedOT.Numerics.Solvers;

/// <summary>A change to the potentials and the constant mode, and the error in the totals that would remain after it.</summary>
internal sealed class Correction(double[] residual)
{
    public double[] Residual { get; } = residual;

    public double[] Potentials { get; } = new double[residual.Length];

    public double Constant { get; set; }
}

/// <summary>
/// Solves K·z + constant·w = r, where w holds the sums of S. The density's constant mode is free, which adds that one unknown and the
/// condition ⟨w, z⟩ = 0. Each step first lets the constant take its share of the residual, which keeps every direction
/// within the condition.
/// </summary>
internal sealed class Iteration
{
    // Gauss–Seidel solves each block by conjugate gradients, this far. With S = 1 the first step is already exact.
    private const double BlockAccuracy = 1e-4;
    private const int BlockSteps = 200;

    private readonly Problem _problem;
    private readonly SolverMethod _method;
    private readonly TotalsOperator _operator;
    private readonly Preconditioner _preconditioner;
    private readonly CancellationToken _cancellation;
    private readonly double? _fixedStep;
    private readonly double[] _alongConstant, _step, _direction, _image;

    public Iteration(Problem problem, SolverMethod method, Scratch scratch, CancellationToken cancellation)
    {
        (_problem, _method, _cancellation) = (problem, method, cancellation);
        var length = problem.Totals.Length;
        (_alongConstant, _step, _direction, _image) = (new double[length], new double[length], new double[length], new double[length]);
        _operator = TotalsOperator.For(problem, scratch);
        _fixedStep = method == SolverMethod.Richardson && problem.IsUnscaled ? OptimalStep(problem) : null;
        _preconditioner = _fixedStep is null
            ? _operator.Preconditioner(scratch)
            : new DiagonalPreconditioner([.. Enumerable.Repeat(1.0, length)]);
        _preconditioner.Apply(problem.ScaleSums, _alongConstant);
    }

    /// <returns>The steps taken (for Gauss–Seidel, the sweeps) to bring every error to the target, or to reach the cap.</returns>
    public int Run(Correction correction, double target, int cap)
    {
        if (_method != SolverMethod.GaussSeidel)
        {
            return Descend(correction, .., target, cap, conjugate: _method != SolverMethod.Richardson);
        }

        var sweeps = 0;
        for (; sweeps < cap && Vectors.LargestMagnitude(correction.Residual) > target; sweeps++)
        {
            foreach (var block in (ReadOnlySpan<Range>)[0.._problem.Rows, _problem.Rows..])
            {
                var blockTarget = Math.Max(target / 2, BlockAccuracy * Vectors.LargestMagnitude(correction.Residual.AsSpan(block)));
                Descend(correction, block, blockTarget, BlockSteps, conjugate: true);
            }
        }

        return sweeps;
    }

    /// <summary>
    /// 2/(λmin + λmax). With S = 1 the eigenvalues of K are m/mx(ξ) and n/my(η), or n, m and n + m for the local generator.
    /// </summary>
    private static double OptimalStep(Problem problem)
    {
        var (n, m, space) = (problem.Rows, problem.Columns, problem.Space);
        double[] eigenvalues = space.IsLocal
            ? [n, m, n + m]
            : [.. space.RowScales.Skip(1).Select(scale => m / scale), .. space.ColumnScales.Skip(1).Select(scale => n / scale)];
        return eigenvalues.Length == 0 ? 1 : 2 / (eigenvalues.Min() + eigenvalues.Max());
    }

    // Without conjugation this is Richardson's iteration. Where K's eigenvalues are unknown, it takes the best length at each step.
    private int Descend(Correction correction, Range block, double target, int cap, bool conjugate)
    {
        Span<double> residual = correction.Residual.AsSpan(block), step = _step.AsSpan(block), direction = _direction.AsSpan(block);
        _direction.AsSpan().Clear();
        var previous = double.PositiveInfinity;
        for (var steps = 0; ; steps++)
        {
            _cancellation.ThrowIfCancellationRequested();
            SettleConstant(correction, block);
            if (steps == cap || !(Vectors.LargestMagnitude(residual) > target))
            {
                return steps;
            }

            _preconditioner.Apply(correction.Residual, _step);
            var size = Vectors.Dot(residual, step);
            Vectors.Affine(direction, conjugate ? size / previous : 0, direction);
            Vectors.AddScaled(direction, 1, step);
            previous = size;

            _operator.Apply(_direction, _image);
            var length = _fixedStep ?? (size / Vectors.Dot(direction, _image.AsSpan(block)));
            if (!(length > 0 && double.IsFinite(length)))
            {
                // Only rounding is left in this direction. The caller measures what was reached.
                return steps + 1;
            }

            Vectors.AddScaled(correction.Potentials, length, _direction);
            Vectors.AddScaled(correction.Residual, -length, _image);
            _problem.Pieces.Balance(correction.Residual);
        }
    }

    private void SettleConstant(Correction correction, Range block)
    {
        if (!_problem.Space.IsLocal)
        {
            var along = _alongConstant.AsSpan(block);
            var change = Vectors.Dot(along, correction.Residual.AsSpan(block)) / Vectors.Dot(along, _problem.ScaleSums.AsSpan(block));
            correction.Constant += change;
            Vectors.AddScaled(correction.Residual, -change, _problem.ScaleSums);
        }
    }
}
