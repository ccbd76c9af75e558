namespace SignedOT.Numerics.Spectral;

/// <summary>
/// Fills, or takes, one row of a matrix that need never exist whole. Rows come in any order and on several threads at once, and whoever
/// takes one may overwrite it.
/// </summary>
internal delegate void RowAction(int row, Span<double> values);

/// <summary>Takes a row, as <see cref="RowAction"/> does, into sums that no other thread is using.</summary>
internal delegate void RowAction<in TSums>(TSums sums, int row, Span<double> values);
