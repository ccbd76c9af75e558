namespace SignedOT.Numerics.Spectral;

/// <summary>
/// Fills, or takes, one row of a matrix that need never exist whole. Rows come in any order, and whoever takes one may overwrite it.
/// </summary>
internal delegate void RowAction(int row, Span<double> values);
