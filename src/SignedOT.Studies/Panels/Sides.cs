using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>The entities along both edges of the matrix.</summary>
/// <param name="Rows">Those that flows come from.</param>
/// <param name="Columns">Those that flows go to. The same object, unless the study is two-sided.</param>
/// <param name="HasOutside">Each side has one more entity at its end, which takes up what does not balance.</param>
internal sealed record Sides(EntitySet Rows, EntitySet Columns, bool HasOutside)
{
    public const string Outside = "(outside)";

    public bool TwoSided => Rows != Columns;

    public int RowCount => Rows.Count + (HasOutside ? 1 : 0);

    public int ColumnCount => Columns.Count + (HasOutside ? 1 : 0);

    /// <summary>One set, or two.</summary>
    public EntitySet[] Sets => TwoSided ? [Rows, Columns] : [Rows];

    public IEnumerable<string> LabelsOf(EntitySet side) => HasOutside ? side.Labels.Append(Outside) : side.Labels;

    /// <summary>Says how well another table's labels cover the panel.</summary>
    /// <param name="file">The table.</param>
    /// <param name="matches">Each of its labels, with the panel's label that it was joined to, or null.</param>
    /// <param name="findings">Gets the verdict.</param>
    /// <returns>False where the table seems to be about other entities.</returns>
    public bool CheckCoverage(string file, IEnumerable<(string Label, string? Entity)> matches, Findings findings)
    {
        var all = matches.Distinct().OrderBy(match => match.Label, StringComparer.Ordinal).ToList();
        var covered = all.Select(match => match.Entity).OfType<string>().ToHashSet();
        var strangers = all.Select(match => match.Label).Except(all.Where(match => match.Entity is not null).Select(match => match.Label))
            .ToList();
        var uncovered = Sets.SelectMany(side => side.Labels).Distinct().Where(label => !covered.Contains(label)).ToList();
        if (covered.Count == 0 || (uncovered.Count > covered.Count && strangers.Count >= covered.Count))
        {
            findings.Problem(new Place(file), $"Its labels match {covered.Count} of the panel's {covered.Count + uncovered.Count} "
                + $"entities. It has {Phrase.Labels(strangers)}, where the panel has {Phrase.Labels(uncovered)}. Use the same labels in "
                + "both.");
            return false;
        }

        if (strangers.Count > 0)
        {
            var leftOut = $"{file}: left out {Phrase.Count(strangers.Count, "entity")} that the panel does not have "
                + $"({Phrase.Labels(strangers, 3)})";
            if (uncovered.Count > 0)
            {
                findings.Warning($"{leftOut}, and it has nothing for the panel's {Phrase.Labels(uncovered)}. Check the spellings.");
            }
            else
            {
                findings.Note($"{leftOut}.");
            }
        }

        var respelt = all.FindAll(match => match.Entity is { } own && own != match.Label && Label.Key(own) == Label.Key(match.Label));
        if (respelt.Count > 0)
        {
            findings.Warning($"{file}: labels that differ from the panel's only in case or spacing were joined to them: "
                + $"{Phrase.List(respelt.Select(match => $"{Phrase.Quote(match.Label)} = {Phrase.Quote(match.Entity!)}"))}.");
        }

        return true;
    }
}
