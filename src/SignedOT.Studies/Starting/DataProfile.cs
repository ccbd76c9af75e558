using System.Text;
using SignedOT.Protocol;
using SignedOT.Studies.Panels;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;
using SignedOT.Tables.Layouts;

namespace SignedOT.Studies.Starting;

/// <summary>What a totals or flows file is like, as far as that decides the settings of a first study.</summary>
/// <param name="Panel">Its totals as given.</param>
/// <param name="IsFlows">It has flows, not totals.</param>
/// <param name="HasMissing">Some of its values are blank or NA.</param>
/// <param name="Levels">It looks like stocks.</param>
internal sealed record DataProfile(Panel Panel, bool IsFlows, bool HasMissing, bool Levels)
{
    /// <summary>The columns that tell its repeated rows apart, with what was chosen in each.</summary>
    public IReadOnlyList<Distinction> Distinctions { get; private init; } = [];

    /// <summary>The numbers that seem to stand for a withheld value.</summary>
    public IReadOnlyList<double> SuspectCodes { get; private init; } = [];

    /// <summary>The largest difference between out and in at any date, as a share of all totals.</summary>
    public double Imbalance => Panel.Dates.Select(Balancing.Measure).Max(date => date.Gross == 0 ? 0 : Math.Abs(date.Excess) / date.Gross);

    public bool HasNegativeTotals => Panel.Dates.Any(date => date.Out.Concat(date.In).Any(total => total < 0));

    /// <summary>
    /// The flows have some; or the totals could not be met without them, as when one entity is larger than all the others.
    /// </summary>
    public bool NeedsSelfFlows => IsFlows
        ? Panel.Dates.Any(date => date.DroppedSelfFlows > 0)
        : Panel.Sides.RowCount == 2 || (Levels && Panel.Dates.Any(date =>
            date.Out.Zip(date.In).Max(entity => entity.First + entity.Second) > Math.Max(date.Out.Sum(), date.In.Sum())));

    /// <param name="files">The table's files.</param>
    /// <param name="source">Its name is as a study would spell it.</param>
    /// <exception cref="InvalidInputException">The file cannot be read without a setting, or at all.</exception>
    public static DataProfile Of(IReadOnlyList<TableFile> files, TableSource source)
    {
        source = source with { Missing = MissingPolicy.Zero };
        Layout? First(TableShape shape) => TableSearch.Readings(files[0], source, shape).FirstOrDefault();

        var (totals, flows) = (First(TableShape.Totals), First(TableShape.PairsByPeriod));

        // Where neither fits, a column of partners shows which of the two to ask settings for.
        var isFlows = flows is not null
            ? AreFlows(flows, totals)
            : totals is null && First(TableShape.Entities with { First = Role.To }) is not null;
        var chosen = new List<Distinction>();
        while (true)
        {
            var findings = new Findings();
            var table = TableReader.Read(files, source, isFlows ? TableShape.PairsByPeriod : TableShape.Totals, new Allowance(), findings);
            if (table is not null && findings.ProblemCount == 0 && Of(table, isFlows, findings) is { } profile)
            {
                return profile with { Distinctions = chosen };
            }

            var next = table?.Parts.Select(part => part.Repeats.Distinctions).FirstOrDefault(found => found.Count > 0) ?? [];
            if (next.Count == 0 || next.Any(column => chosen.Exists(earlier => earlier.Header == column.Header)))
            {
                findings.Problem(new Place(""), "If that takes a setting, add it to a study file that starts: "
                    + $"data: {{{(isFlows ? "flows" : "totals")}: {source.Name}, values: levels}}"
                    + (!isFlows && flows is { IsMatrix: true, ValueColumns.Length: > 2 }
                        ? " If instead each column is an entity that receives flows, start: "
                            + $"data: {{flows: {source.Name}, values: changes, two_sided: true}}"
                        : ""));
                throw findings.Refusal();
            }

            chosen.AddRange(next);
            source = source with
            {
                Columns = chosen.Where(column => column.Choice is null).Take(1).ToDictionary(_ => Role.Period.Name, column => column.Name),
                Where = chosen.Where(column => column.Choice is not null)
                    .ToDictionary(column => column.Name, IReadOnlyList<string> (column) => [column.Choice!]),
            };
        }
    }

    private static bool AreFlows(Layout flows, Layout? totals)
    {
        var (header, hasBothTotals) = (flows.Header, totals?.Named.Contains(Role.Out) == true);
        if (!flows.IsMatrix)
        {
            // A portal's totals have a column of partners too, which says "All countries" throughout.
            return totals is null || (!hasBothTotals
                && flows.Key(Role.To, header.AllRows()).Labels.Count(label => label != "") > 1);
        }

        var (columns, corner) = (flows.Across[Role.To], header.Names[flows.Down[Role.From]]);
        if (flows.IsSquare)
        {
            return totals is null || columns.Length > 2 || !Role.Entity.Fits(corner);
        }

        // Two columns of numbers under unknown headers are more likely totals than a matrix, and so are periods or an entity's own figures.
        var figures = columns.Count(column => Role.All.Any(role => !role.IsLabel && role != Role.Value && role.Fits(column)));
        return totals is null && (columns.Length > 2 || corner == "") && 5 * figures < columns.Length
            && 2 * columns.Count(column => Period.IsDate(Label.Clean(column).Split(" [")[0])) <= columns.Length;
    }

    private static DataProfile? Of(Table table, bool isFlows, Findings findings)
    {
        var twoSided = isFlows && AreSeparateSets(table);
        var probe = $"{{data: {{{(isFlows ? "flows" : "totals")}: table, values: changes, two_sided: {twoSided}}}, model: {{self_flows: "
            + $"{(twoSided ? "allow" : "forbid")}}}}}";
        var study = StudySettings.Read(Encoding.UTF8.GetBytes(probe), table.File, findings)!;
        var codes = MissingCodes.Suspects(table);
        var negatives = (table.Values.Count(value => value < 0) - codes.Sum(code => code.Count))
            / Math.Max(1.0, table.Values.Count(value => value is < 0 or > 0));
        var needsNone = MissingValues.UnusedDiagonal(table);
        var hasMissing = Enumerable.Range(0, table.Values.Length).Any(cell => double.IsNaN(table.Values[cell]) && !needsNone(cell));
        var panel = new PanelBuilder(study, [table], null, findings).Build(new BlobSet());
        if (panel is null || findings.ProblemCount > 0)
        {
            return null;
        }

        // The totals of a single date are balance sheets.
        var levels = panel.Dates.Length > 1 ? negatives < 0.1 : !isFlows && !table.Values.Any(value => value < 0);
        return new DataProfile(panel, isFlows, hasMissing, levels) { SuspectCodes = codes.ConvertAll(code => code.Code) };
    }

    // A few entities that only lend or only borrow do not make two sets, and in a matrix they may be misspelt, which one set points out.
    private static bool AreSeparateSets(Table table)
    {
        var (from, to) = (table.First.Labels.Select(Label.Key).ToHashSet(), table.Second!.Labels.Select(Label.Key).ToHashSet());
        return 2 * from.Intersect(to).Count() < (table.IsMatrix ? Math.Min(from.Count, to.Count) : from.Union(to).Count());
    }
}
