using SignedOT.Protocol;

namespace SignedOT.Tables;

/// <summary>Notices values that a column such as <c>UNIT_MULT</c> gives different scales, within a file or from one to the next.</summary>
internal static class Scales
{
    public static void Warn(Table table, Findings findings)
    {
        var scales = (
            from part in table.Parts
            let header = part.Layout.Header
            let column = header.WithForm("UNITMULT", "UNITMULTIPLIER", "POWERCODE", "SCALE")
            where part.Layout.OtherColumns.Contains(column)
            from label in KeyColumn.Down(header.Grid, part.Rows, column).Labels
            where label != ""
            select (Label: label, Column: header.Names[column], File: header.Source.Name)).DistinctBy(scale => scale.Label).ToList();
        if (scales.Count > 1)
        {
            var isOneFile = scales.TrueForAll(scale => scale.File == scales[0].File);
            var found = Phrase.List(scales.Select(scale => Phrase.Quote(scale.Label) + (isOneFile ? "" : $" in {scale.File}")));
            findings.Warning($"{(isOneFile ? scales[0].File : table.File)}: the column {Phrase.Quote(scales[0].Column)} has {found}, but "
                + "the values were read as they stand. Bring them to one scale, or keep one with 'where'.");
        }
    }
}
