using SignedOT.Numerics.Generators;

namespace SignedOT.Numerics;

/// <summary>Signed totals to be coupled, and what is assumed about the flows between them.</summary>
/// <param name="RowTotals">What each row entity sends, of either sign.</param>
/// <param name="ColumnTotals">What each column entity receives. The two sets of totals must have the same sum.</param>
public sealed record TransportProblem(IReadOnlyList<double> RowTotals, IReadOnlyList<double> ColumnTotals)
{
    /// <summary>The cost of a unit of flow in each cell. Null for none.</summary>
    public Matrix? Cost { get; init; }

    /// <summary>Which entities are neighbours. The default is the Laplacian on a ring.</summary>
    public Generator Generator { get; init; } = Generator.Laplacian();

    /// <summary>The columns' generator, where it is not <see cref="Generator"/>.</summary>
    public Generator? ColumnGenerator { get; init; }

    /// <summary>Keeps the diagonal at zero. Rows and columns must then be the same entities.</summary>
    public bool ForbidSelfFlows { get; init; }

    /// <summary>With <see cref="ColumnSizes"/>, makes flows grow with the entities' sizes. Null treats all entities alike.</summary>
    public IReadOnlyList<double>? RowSizes { get; init; }

    /// <summary>The sizes of the column entities. Give both sets of sizes or neither.</summary>
    public IReadOnlyList<double>? ColumnSizes { get; init; }

    /// <summary>The relative magnitudes to expect, which are fitted to the sizes if there are any. A zero closes its cell.</summary>
    public Matrix? Pattern { get; init; }

    /// <summary>
    /// The power of the reference that scales the flows. The default is 0.5 with the local generator, and 0.75 otherwise.
    /// </summary>
    public double? Power { get; init; }
}
