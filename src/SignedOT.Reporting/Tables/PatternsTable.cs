using SignedOT.Reporting.Folder;
using SignedOT.Reporting.Formats;

namespace SignedOT.Reporting.Tables;

/// <summary>What each learned reference found, pair by pair.</summary>
internal static class PatternsTable
{
    /// <summary>The label of the entities that were learned about as one.</summary>
    public const string Others = "(others)";

    public static Task WriteAsync(ExportContext export, CancellationToken cancellation) => export.WriteTableAsync(
        OutputFiles.Patterns,
        [.. Column.Texts("reference", "from", "to"), .. Column.Numbers("share", "size_share", "ratio", "factor")],
        rows =>
        {
            var plan = export.Plan;
            foreach (var reference in export.Selection.References)
            {
                foreach (var pair in export.Matrices.LearnedPairs(reference, cancellation))
                {
                    rows.Text(plan.References[reference].Name).Text(pair.Row is { } row ? plan.RowLabels[row] : Others);
                    rows.Text(pair.Column is { } column ? plan.ColumnLabels[column] : Others);
                    rows.Numbers([pair.Share, pair.SizeShare, pair.Ratio, pair.Factor]).End();
                }
            }
        });
}
