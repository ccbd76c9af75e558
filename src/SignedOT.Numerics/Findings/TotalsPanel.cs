namespace SignedOT.Numerics.Findings;

/// <summary>A panel's totals. A series is one entity's total on one side: the rows come first, and the columns follow.</summary>
/// <param name="Changes">By period, then series. Zero where the entity takes no part.</param>
/// <param name="Sizes">Likewise. Never negative.</param>
/// <param name="Rows">How many of the series are rows.</param>
/// <param name="TwoSided">Whether the rows and the columns are different entities.</param>
internal sealed record TotalsPanel(double[][] Changes, double[][] Sizes, int Rows, bool TwoSided)
{
    public int Periods => Changes.Length;

    public int Series => Changes[0].Length;

    /// <summary>As <see cref="Analysis.Roster"/> numbers them.</summary>
    public int EntityOf(int series) => TwoSided || series < Rows ? series : series - Rows;

    /// <summary>The change as a share of the size, and zero where there is no size.</summary>
    public double Growth(int period, int series) => Sizes[period][series] > 0 ? Changes[period][series] / Sizes[period][series] : 0;
}
