using SignedOT.Numerics.Couplings;
using SignedOT.Numerics.References;
using SignedOT.Numerics.Spectral;

namespace SignedOT.Numerics.Solvers;

/// <summary>
/// Minimise Σ c∘F + ε·½⟨π, Lπ⟩ over F = S∘π + known with the given row and column totals.
/// Every vector over entities holds the rows, then the columns.
/// </summary>
internal sealed class Problem(ModeSpace space, FreeCells free, Weights scale, double[] totals, double[] known, Matrix? cost)
{
    public ModeSpace Space { get; } = space;

    public FreeCells Free { get; } = free;

    public Weights Scale { get; } = scale;

    public double[] Totals { get; } = totals;

    /// <summary>One value for each known cell of <see cref="Free"/>.</summary>
    public double[] Known { get; } = known;

    public Matrix? Cost { get; } = cost;

    /// <summary>The totals, net of known cells.</summary>
    public double[] FreeTotals { get; } = free.Net(totals, known);

    /// <summary>Supplies <see cref="ClosedForm.CostPart"/> for this space and cost, where a caller keeps it for other periods.</summary>
    public Func<Problem, Part>? SharedCostPart { get; init; }

    /// <summary>Supplies the spectrum of the cost less its means, where a caller keeps it for other generators with this basis.</summary>
    public Func<Cells, ModeBlocks>? SharedCostModes { get; init; }

    public int Rows => Free.Rows;

    public int Columns => Free.Columns;

    /// <summary>S = 1 on the whole space: the paper's own case.</summary>
    public bool IsUnscaled { get; } = scale is OuterWeights { IsAllOnes: true } && (space.Rows, space.Columns) == (free.Rows, free.Columns);

    public double[] ScaleSums => field ??= Scale.Sums();

    public Pieces Pieces => field ??= new Pieces(Scale, ScaleSums);

    /// <summary>Null where a coupling has a cost or known cells, or no structure to gain from.</summary>
    public NarrowMap? NarrowMap => Cost is null && Known.Length == 0 ? field ??= NarrowMap.For(this) : null;

    public double CostOfKnownCells()
    {
        var sum = 0.0;
        for (var k = 0; Cost is not null && k < Known.Length; k++)
        {
            sum += Known[k] * Cost.Values[Free.KnownCells[k]];
        }

        return sum;
    }
}
