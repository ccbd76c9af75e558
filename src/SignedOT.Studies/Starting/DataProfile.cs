using System.Text;
using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Layouts;

namespace SignedOT.Studies.Starting;

/// <summary>What a totals or flows file is like, as far as that decides the settings of a first study.</summary>
/// <param name="Panel">Its totals as given.</param>
/// <param name="IsFlows">It has flows, not totals.</param>
/// <param name="HasMissing">Some of its values are blank or NA.</param>
/// <param name="Levels">It looks like stocks.</param>
internal sealed record DataProfile(Panel Panel, bool IsFlows, bool HasMissing, bool Levels)
{
    /// <summary>The largest difference between out and in at any date, as a share of all totals.</summary>
    public double Imbalance => Panel.Dates.Select(Balancing.Measure).Max(date => date.Gross == 0 ? 0 : Math.Abs(date.Excess) / date.Gross);

    /// <summary>
    /// The flows have some; or the totals could not be met without them, as when one entity is larger than all the others.
    /// </summary>
    public bool NeedsSelfFlows => IsFlows
        ? Panel.Dates.Any(date => date.DroppedSelfFlows > 0)
        : Panel.Sides.RowCount == 2 || (Levels && Panel.Dates.Any(date =>
            date.Out.Zip(date.In).Max(entity => entity.First + entity.Second) > Math.Max(date.Out.Sum(), date.In.Sum())));

    /// <exception cref="InvalidInputException">The file cannot be read without a setting, or at all.</exception>
    public static DataProfile Of(string file, byte[] content)
    {
        var (source, findings) = (new TableSource(file, new Place(file)) { Missing = MissingPolicy.Zero }, new Findings());

        // Two columns of numbers under unknown headers are more likely totals than a matrix.
        var isFlows = LayoutSearch.Find(content, source, TableShape.Totals, new Findings()) is null
            && LayoutSearch.Find(content, source, TableShape.PairsByPeriod, new Findings()) is { } layout
            && (!layout.IsMatrix || layout.ValueColumns.Length > 2 || layout.Header.Names[0] == "");
        var kind = isFlows ? "flows" : "totals";
        var table = TableReader.Read(content, source, isFlows ? TableShape.PairsByPeriod : TableShape.Totals, findings);
        if (table is null || findings.ProblemCount > 0)
        {
            findings.Problem(
                new Place(""), $"If that takes a setting, add it to a study file that starts: data: {{{kind}: {file}, values: levels}}");
            throw findings.Refusal();
        }

        var twoSided = isFlows && AreSeparateSets(table);
        var probe = $"{{data: {{{kind}: table, values: changes, two_sided: {twoSided}}}, model: {{self_flows: "
            + $"{(twoSided ? "allow" : "forbid")}}}}}";
        var study = StudySettings.Read(Encoding.UTF8.GetBytes(probe), file, findings)!;
        var negatives = table.Values.Count(value => value < 0) / Math.Max(1.0, table.Values.Count(value => value is < 0 or > 0));
        var hasMissing = Enumerable.Range(0, table.Values.Length)
            .Any(cell => double.IsNaN(table.Values[cell]) && !MissingValues.IsSelfFlow(table, cell));
        var panel = new PanelBuilder(study, [table], null, findings).Build(new BlobSet());
        findings.ThrowIfAnyProblem();
        return new DataProfile(panel!, isFlows, hasMissing, Levels: panel!.Dates.Length > 1 && negatives < 0.1);
    }

    // A few entities that only lend or only borrow do not make two sets.
    private static bool AreSeparateSets(Table table)
    {
        var (from, to) = (table.First.Labels.Select(Label.Key).ToList(), table.Second!.Labels.Select(Label.Key).ToList());
        return from.Intersect(to).Count() < (table.IsMatrix ? 0.8 : 0.5) * from.Union(to).Count();
    }
}
