using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>
/// A header of several rows, known by this: the last row repeats its labels, and groups in the rows above tell them apart.
/// </summary>
/// <param name="Top">Its first row.</param>
/// <param name="Columns">The columns that it stands over.</param>
/// <param name="Labels">For each tier from the top, its label over each of <paramref name="Columns"/>.</param>
internal sealed record Tiers(int Top, int[] Columns, List<string[]> Labels)
{
    public const int Most = 4;

    private const int SampledRows = 10;

    /// <summary>The label of the columns that were kept, where each group has several measures.</summary>
    public string? Measure { get; private init; }

    /// <summary>The columns of the other measures, with their labels.</summary>
    public Dictionary<int, string> Dropped { get; private init; } = [];

    /// <summary>A column before the first group's label that seems to belong to a group, since the groups have its like.</summary>
    public int? Ungrouped { get; private init; }

    /// <returns>Null where the row is a header by itself, or none.</returns>
    public static Tiers? EndingAt(Grid grid, int row, TableSource source)
    {
        var below = Enumerable.Range(row + 1, Math.Clamp(grid.Rows - row - 1, 0, SampledRows)).ToList();
        if (row == 0 || below.Count == 0 || grid.Width(row) < 4)
        {
            return null;
        }

        var columns = Enumerable.Range(1, grid.Width(row) - 1).Where(column => !grid.IsBlank(row, column))
            .SkipWhile(column => !below.Exists(other => IsAmount(grid, other, column))).ToArray();
        var labels = new List<string[]> { Array.ConvertAll(columns, column => grid.Text(row, column)) };
        var distinct = Distinct(labels);
        if (distinct < 2 || 4 * distinct > 3 * columns.Length)
        {
            return null;
        }

        for (var top = row - 1; top >= 0 && labels.Count < Most && 10 * distinct < 9 * columns.Length; top--)
        {
            var groups = Centred(grid, top, columns, labels) ?? Spread(grid, top, columns);
            if (groups.Distinct().Count() == columns.Length || Distinct([groups, .. labels]) == distinct)
            {
                break;
            }

            labels.Insert(0, groups);
            distinct = Distinct(labels);
        }

        var tiers = new Tiers(row + 1 - labels.Count, columns, labels) { Ungrouped = FindUngrouped(columns, labels) };
        return 10 * distinct >= 9 * columns.Length && !tiers.MayBeData(grid, row) ? tiers.WithOneMeasure(source) : null;
    }

    public string Joined(int position, string joiner) =>
        string.Join(joiner, Labels.Select(tier => tier[position]).Where(part => part != ""));

    private static bool IsAmount(Grid grid, int row, int column) => !grid.IsBlank(row, column) && NumberText.IsValue(grid[row, column]);

    private static string[] Keys(List<string[]> tiers) => [.. tiers[0].Select((_, k) => string.Join('\n', tiers.Select(tier => tier[k])))];

    private static int Distinct(List<string[]> tiers) => Keys(tiers).Distinct().Count();

    private static int? FindUngrouped(int[] columns, List<string[]> tiers)
    {
        var (loose, keys) = tiers.Count > 1 ? (tiers[0].TakeWhile(label => label == "").Count(), Keys(tiers[1..])) : (0, []);
        return Enumerable.Range(0, loose)
            .Where(k => keys.Skip(loose).Contains(keys[k]) && !tiers.Exists(tier => Label.IsLikeTotal(tier[k])))
            .Select(k => (int?)columns[k]).FirstOrDefault();
    }

    /// <summary>Where the labels below show where each group starts, its own label may stand anywhere over it.</summary>
    /// <returns>Null where they do not, or where the groups do not have one label each.</returns>
    private static string[]? Centred(Grid grid, int row, int[] columns, List<string[]> below)
    {
        var written = Enumerable.Range(0, columns.Length).Where(k => !grid.IsBlank(row, columns[k])).ToList();
        if (written.Count < 2 || written.Count == columns.Length)
        {
            return null;
        }

        var labels = written.ConvertAll(k => grid.Text(row, columns[k]));
        var fitting = GroupStarts(labels, below).Where(starts => starts.Count == written.Count
            && written.Index().All(label => GroupOf(starts, label.Item) == label.Index)).ToList();
        return fitting is [var first, ..] && !fitting.Exists(written.SequenceEqual)
            ? [.. columns.Select((_, k) => labels[GroupOf(first, k)])]
            : null;
    }

    private static int GroupOf(List<int> starts, int position) => starts.BinarySearch(position) is var at && at < 0 ? ~at - 1 : at;

    // A year starts where its parts come round, forwards or backwards. Other groups must all have the same labels.
    private static List<List<int>> GroupStarts(List<string> labels, List<string[]> below)
    {
        var positions = Enumerable.Range(0, below[0].Length).ToList();
        if (labels.TrueForAll(Period.IsDate)
            && Array.ConvertAll(below[0], part => Period.Parse(PeriodHeaders.Plain($"2000 {part}"), DateOrder.Auto)?.Last) is var parts
            && !parts.Contains(null))
        {
            return [positions.FindAll(k => k == 0 || parts[k] < parts[k - 1]), positions.FindAll(k => k == 0 || parts[k] > parts[k - 1])];
        }

        var keys = Keys(below);
        var cycle = keys.Distinct().Count();
        return keys.Length % cycle == 0 && positions.TrueForAll(k => keys[k] == keys[k % cycle])
            ? [positions.FindAll(k => k % cycle == 0)]
            : [];
    }

    // Otherwise a group's label is written, or merged, from its first column on. One that is merged downwards is a row higher.
    private static string[] Spread(Grid grid, int row, int[] columns)
    {
        var (label, first) = ("", Array.Find(columns, column => !grid.IsBlank(row, column)));
        return Array.ConvertAll(columns, column => label = !grid.IsBlank(row, column) ? grid.Text(row, column)
            : row > 0 && !grid.IsBlank(row - 1, column) && column < first ? grid.Text(row - 1, column)
            : label);
    }

    private static bool IsCompanion(string label) => Label.Terms(label).Any(term => term is "MARGIN" or "MOE" or "ERROR" or "SE" or "CV"
        or "FLAG" or "FLAGS" or "STATUS" or "NOTE" or "NOTES" or "SHARE" or "PERCENT" or "LOWER" or "UPPER" or "CI") || label == "%";

    // Years and codes may be a header's last row, but then they come round in the same order under each label above.
    private bool MayBeData(Grid grid, int row)
    {
        if (!Columns.Any(column => NumberText.Read(grid[row, column]).IsNumber))
        {
            return false;
        }

        var cycle = Labels[^1].Distinct().Count();
        return Labels[^1].Where((label, k) => label != Labels[^1][k % cycle]).Any() || Columns.Length % cycle != 0
            || (Columns.Any(column => IsAmount(grid, Top, column)) && !grid.IsBlank(Top, Columns[0] - 1) && Top > 0
                && grid.FilledWidth(Top - 1) > Columns[0]);
    }

    private Tiers WithOneMeasure(TableSource source)
    {
        var stated = source.Columns.GetValueOrDefault(Role.Value.Name);
        foreach (var tier in Labels)
        {
            var kinds = tier.Distinct().ToList();
            var fitting = stated is not null && kinds.FindAll(kind => Label.Matches(kind, stated)) is [_, ..] named
                ? named
                : kinds.FindAll(kind => !IsCompanion(kind));
            if (fitting is [var measure] && kinds.Count > 1 && (Label.Matches(measure, stated ?? "") || measure.Length > 3)
                && !Period.IsPeriod(measure))
            {
                var kept = Enumerable.Range(0, tier.Length).Where(k => tier[k] == measure).ToArray();
                return new Tiers(Top, Array.ConvertAll(kept, k => Columns[k]),
                    [.. Labels.Where(other => other != tier).Select(other => Array.ConvertAll(kept, k => other[k]))])
                {
                    Measure = measure,
                    Ungrouped = Ungrouped,
                    Dropped = Columns.Zip(tier).Where(column => column.Second != measure).ToDictionary(),
                };
            }
        }

        return this;
    }
}
