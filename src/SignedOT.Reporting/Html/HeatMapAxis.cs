namespace SignedOT.Reporting.Html;

/// <summary>
/// One side of the heat map. Where there are too many entities to draw, the most active keep their own lines, in the study's order, and
/// the rest are summed in a few groups by rank.
/// </summary>
internal sealed class HeatMapAxis
{
    private const int MostGroups = 6;

    // Fewer than could be drawn, so that every line of a cut-down map keeps its label.
    private const int LinesWhenGrouped = 40;

    public HeatMapAxis(IReadOnlyList<string> labels, double[] activity, int mostLines)
    {
        var count = labels.Count;
        var lines = Math.Min(mostLines, LinesWhenGrouped);
        var groups = count <= mostLines ? 0 : Math.Min(MostGroups, lines / 4);
        Named = groups == 0 ? count : lines - groups;
        LineOf = new int[count];
        var ranked = Enumerable.Range(0, count).OrderByDescending(entity => activity[entity]).ToArray();
        foreach (var entity in ranked[..Named].Order())
        {
            AddLine(labels[entity], [entity]);
        }

        // Each group reaches the same multiple of the rank before it, because activity falls off steeply.
        for (int group = 1, start = Named; start < count; group++)
        {
            var end = Math.Clamp((int)Math.Round(Named * Math.Pow((double)count / Named, (double)group / groups)), start + 1, count);
            AddLine(end == start + 1 ? labels[ranked[start]] : $"ranks {start + 1:N0}–{end:N0}", ranked[start..end]);
            start = end;
        }
    }

    public List<string> Labels { get; } = [];

    /// <summary>The line that each entity is drawn in.</summary>
    public int[] LineOf { get; }

    /// <summary>How many lines, from the first, are single entities.</summary>
    public int Named { get; }

    private void AddLine(string label, int[] entities)
    {
        foreach (var entity in entities)
        {
            LineOf[entity] = Labels.Count;
        }

        Labels.Add(label);
    }
}
