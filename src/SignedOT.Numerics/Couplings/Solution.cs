using SignedOT.Numerics.Solvers;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Couplings;

/// <summary>The figures of a coupling at one ε.</summary>
internal readonly record struct Figures(double Objective, double Cost, double Energy, double Gross, double Residual, double DualityGap)
{
    public bool AreFinite => double.IsFinite(Objective + Cost + Energy + Gross + Residual + DualityGap);

    /// <summary>The share of the largest total that a converged coupling may miss, however small that is beside its flows.</summary>
    public const double LargestMiss = 1e-3;

    /// <summary>The largest error in a total, with the rounding of its cells, over the largest total. Zero if the totals all are.</summary>
    public double Miss { get; init; }

    /// <summary>At a tiny ε the cost's flows dwarf the totals, and an error that is nothing beside them can exceed every total.</summary>
    public bool Meet(double tolerance) => AreFinite && Residual <= tolerance && Miss <= Math.Max(tolerance, LargestMiss);
}

/// <summary>A solved problem: F(ε) = F0 + F1/ε for every ε at once.</summary>
internal sealed class Solution(Problem problem, Part totalsPart, Part? costPart)
{
    private const double Rounding = 1.0 / (1L << 53);

    public Part TotalsPart { get; } = totalsPart;

    /// <summary>Null where there is no cost.</summary>
    public Part? CostPart { get; } = costPart;

    public int Iterations => Math.Max(TotalsPart.Iterations, CostPart?.Iterations ?? 0);

    /// <summary>‖F1‖/‖F0‖, the ε at which cost and totals weigh the same. It is 1 where either part is zero.</summary>
    public double BalancingEpsilon => Slope?.Margins.SquareSum > 0 && TotalsPart.Margins.SquareSum > 0
        ? Math.Sqrt(Slope.Margins.SquareSum) / Math.Sqrt(TotalsPart.Margins.SquareSum)
        : 1;

    /// <summary>F1, where it is not zero.</summary>
    private Part? Slope => CostPart is { Potentials.Inert: false } ? CostPart : null;

    public Figures[] At(double[] epsilons, CancellationToken cancellation)
    {
        var steps = Steps(epsilons);
        var flows = new GrossFlows(TotalsPart, Slope, steps, cancellation);
        double[] shortfall = TotalsPart.Margins.Shortfall(problem.Totals), errors = new double[shortfall.Length];

        // The dual value is ⟨φ, p⟩ + ⟨ψ, q⟩ − ε·H on the free cells, with potentials ε·z0 + z1.
        var totalsValue = Vectors.Dot(TotalsPart.Potentials.Sum(), problem.FreeTotals);
        var costValue = CostPart is null ? 0 : Vectors.Dot(CostPart.Potentials.Sum(), problem.FreeTotals) + problem.CostOfKnownCells();

        var largestTotal = Math.Max(Vectors.LargestMagnitude(problem.Totals), Vectors.LargestMagnitude(problem.Known));
        var figures = new Figures[epsilons.Length];
        for (var k = 0; k < figures.Length; k++)
        {
            var (epsilon, t) = (epsilons[k], steps[k]);
            shortfall.CopyTo(errors, 0);
            var (cost, energy) = (TotalsPart.Cost, TotalsPart.Energy);
            if (Slope is { } slope)
            {
                // The parts are orthogonal in energy: F1 has zero totals, and L·π0 is a sum of potentials.
                Vectors.AddScaled(errors, -t, slope.Margins.Sums);
                (cost, energy) = (cost + (t * slope.Cost), energy + (t * (t * slope.Energy)));
            }

            var objective = cost + (epsilon * energy);
            var dual = (epsilon * (totalsValue - energy)) + costValue;
            var (error, line) = (Vectors.LargestMagnitude(errors), flows.LargestLine[k]);
            figures[k] = new Figures(objective, cost, energy, flows.Gross[k], Margins.Residual(error, line), objective - dual)
            {
                // The parts were measured apart. Adding them rounds each cell, which can wipe out F0 even where F1's sums are exact.
                Miss = Slope is not null && largestTotal > 0 ? (error + (Rounding * line)) / largestTotal : 0,
            };
        }

        return figures;
    }

    public Matrix Flows(double epsilon)
    {
        var flows = new Matrix(problem.Rows, problem.Columns);
        Cells.Combine(TotalsPart.Flows, Slope?.Flows, 1 / epsilon, flows);
        return flows;
    }

    public Score[] Scores(double[] epsilons, RowAction observed) =>
        Score.Of(TotalsPart.Flows.CopyRow, Slope is null ? null : Slope.Flows.CopyRow, Steps(epsilons), observed, problem.Free);

    /// <returns>For each band in turn, the a, b and c of a + b/ε + c/ε².</returns>
    public (double[] Power, double[] Energy) Bands(BandLayout layout)
    {
        using var scratch = new Scratch();
        BandSums own, cross = new(layout), slope = cross;
        if (TotalsPart.Flows is SeparableCells axes && (layout.Space.Rows, layout.Space.Columns) == (axes.Rows, axes.Columns))
        {
            // In every unpadded basis, a closed form's F0 lies on the axes and its F1 off them.
            own = AxisBands(layout, axes);
            slope = Slope?.Bands(layout).Interior() ?? slope;
        }
        else
        {
            var first = TotalsPart.Spectrum(layout.Space, readOften: Slope is not null, scratch);
            own = BandSums.Of(layout, first, first);
            if (Slope?.Spectrum(layout.Space, readOften: true, scratch) is { } second)
            {
                (cross, slope) = (BandSums.Of(layout, first, second), BandSums.Of(layout, second, second));
            }
        }

        return (Quadratics(own.Power, cross.Power, slope.Power), Quadratics(own.Energy, cross.Energy, slope.Energy));
    }

    private static double[] Steps(double[] epsilons) => Array.ConvertAll(epsilons, epsilon => 1 / epsilon);

    private static double[] Quadratics(double[] own, double[] cross, double[] slope)
    {
        var terms = new double[3 * own.Length];
        for (var band = 0; band < own.Length; band++)
        {
            (terms[3 * band], terms[(3 * band) + 1], terms[(3 * band) + 2]) = (own[band], 2 * cross[band], slope[band]);
        }

        return terms;
    }

    private static BandSums AxisBands(BandLayout layout, SeparableCells cells)
    {
        double[] rows = new double[cells.Rows], columns = new double[cells.Columns];
        layout.Space.RowBasis.Forward(cells.RowTerms, rows);
        layout.Space.ColumnBasis.Forward(cells.ColumnTerms, columns);
        var sums = new BandSums(layout);
        var mean = (rows[0] * Math.Sqrt(cells.Columns)) + (columns[0] * Math.Sqrt(cells.Rows));
        sums.AddMode(0, 0, mean * mean);
        for (var xi = 1; xi < rows.Length; xi++)
        {
            sums.AddMode(xi, 0, cells.Columns * rows[xi] * rows[xi]);
        }

        for (var eta = 1; eta < columns.Length; eta++)
        {
            sums.AddMode(0, eta, cells.Rows * columns[eta] * columns[eta]);
        }

        return sums;
    }
}
