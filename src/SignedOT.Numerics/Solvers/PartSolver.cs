using SignedOT.Numerics.Couplings;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// Finds one part of a coupling by iteration. An iteration's own residual drifts from the truth, so the flows are rebuilt from the
/// potentials and measured, and whatever they lack is solved for again until they are within tolerance or stop improving.
/// </summary>
internal sealed class PartSolver(Problem problem, SolverOptions options, Scratch scratch, CancellationToken cancellation)
{
    // Each part gets a share of the tolerance, so that their sum meets it at every ε.
    private const double ToleranceShare = 0.25;

    private Iteration Iteration => field ??= new Iteration(problem, options.Method, scratch, cancellation);

    public Part TotalsPart() => Solve(new double[problem.Totals.Length], withCost: false);

    public Part CostPart() => problem.Pieces.Separate(problem.Cost!) is { } separated
        ? Part.Inert(separated, problem.Rows, problem.Columns)
        : Solve(CostMeans(), withCost: true);

    private Part Solve(double[] start, bool withCost)
    {
        var potentials = new Potentials(start, 0);
        var totals = withCost ? new double[start.Length] : problem.Totals;
        Matrix? stored = null;
        Scratch? lastBuild = null;
        Cells flows = null!;
        var (iterations, cost, previous) = (0, 0.0, double.PositiveInfinity);

        // With no cost the first flows would be the known cells alone, and need not be built.
        var margins = withCost ? Build() : null;
        while (true)
        {
            var shortfall = margins?.Shortfall(totals) ?? [.. problem.FreeTotals];
            var size = Vectors.LargestMagnitude(margins?.AbsoluteSums ?? problem.FreeTotals);
            problem.Pieces.Balance(shortfall);
            var error = Vectors.LargestMagnitude(shortfall);
            var target = ToleranceShare * options.Tolerance * size;
            if (margins is not null && (!(error > target && error < previous / 2) || iterations >= options.MaxIterations))
            {
                break;
            }

            if (error > 0)
            {
                // The cost's first flows overstate the final ones, so that round aims lower. Unit errors keep squares in range.
                var aim = (withCost && iterations == 0 ? 0.05 : 0.8) * target / error;
                Vectors.Affine(shortfall, 1 / error, shortfall);
                var correction = new Correction(shortfall);
                iterations += Iteration.Run(correction, Math.Max(aim, 1e-14), options.MaxIterations - iterations);
                potentials = Corrected(potentials, correction, error, refine: double.IsFinite(previous));
            }

            (previous, margins) = (error, Build());
        }

        // H = ½⟨π, Lπ⟩ = ½⟨F, φ + ψ − c⟩ over the free cells.
        var twiceEnergy = withCost
            ? Vectors.Dot(potentials.Sum(), margins.Sums) - cost
            : Vectors.Dot(potentials.Sum(), problem.Free.Net(margins.Sums, problem.Known));
        return new Part(potentials, flows, margins, cost, Math.Max(0, twiceEnergy / 2), iterations);

        Margins Build()
        {
            cancellation.ThrowIfCancellationRequested();
            if (problem.NarrowMap is { } map)
            {
                lastBuild?.Dispose();
                flows = map.Flows(potentials, lastBuild ??= scratch.Nested());
            }
            else
            {
                flows = new StoredCells(stored ??= scratch.Matrix(problem.Rows, problem.Columns));
                cost = Fill(stored, potentials, withCost);
            }

            var built = Margins.Of(flows);
            flows.Formula = flows.Formula?.IfAccurate(built.SquareSum);
            return built;
        }
    }

    /// <returns>Σ c∘F</returns>
    private double Fill(Matrix flows, Potentials potentials, bool withCost)
    {
        var costs = new double[problem.Rows];
        CouplingMap.Apply(problem, (i, row) => potentials.Surplus(i, withCost ? problem.Cost : null, row), potentials.Constant, (i, row) =>
        {
            if (!withCost)
            {
                problem.Free.AddKnown(i, problem.Known, row);
            }

            flows.SetRow(i, row);
            costs[i] = problem.Cost is null ? 0 : Vectors.Dot(row, problem.Cost.Row(i));
        });
        return Vectors.Sum(costs);
    }

    private static Potentials Corrected(Potentials potentials, Correction correction, double factor, bool refine)
    {
        var corrected = potentials with
        {
            Constant = potentials.Constant + (factor * correction.Constant),
            Refinement = refine && potentials.Refinement.Length == 0 ? new double[potentials.Values.Length] : potentials.Refinement,
        };
        Vectors.AddScaled(refine ? corrected.Refinement : corrected.Values, factor, correction.Potentials);
        return corrected;
    }

    /// <summary>
    /// The cost's row means, then the column means of the rest, weighted by S. They meet the condition Σ S∘(φ + ψ − c) = 0.
    /// </summary>
    private double[] CostMeans()
    {
        var (means, sums) = (new double[problem.Totals.Length], problem.ScaleSums);
        var row = scratch.Span(problem.Columns);
        for (var i = 0; i < problem.Rows; i++)
        {
            problem.Cost!.CopyRow(i, row);
            problem.Scale.Weigh(i, row);
            means[i] = sums[i] > 0 ? Vectors.Sum(row) / sums[i] : 0;
            Vectors.Affine(row, 1, problem.Cost.Row(i), -means[i]);
            problem.Scale.Weigh(i, row);
            Vectors.AddScaled(means.AsSpan(problem.Rows), 1, row);
        }

        for (var j = problem.Rows; j < means.Length; j++)
        {
            means[j] = sums[j] > 0 ? means[j] / sums[j] : 0;
        }

        return means;
    }
}
