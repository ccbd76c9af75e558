using SignedOT.Protocol;
using SignedOT.Tables.Cells;

namespace SignedOT.Tables.Layouts;

/// <summary>
/// A labelled matrix, or several with their periods. Nothing names it, so it is known by a block of numbers with labels on both edges.
/// </summary>
internal sealed class MatrixLayout
{
    private const int SampledRows = 5;

    private readonly Header _header;
    private readonly string[] _names;
    private readonly int[] _sample;
    private readonly bool _hasPeriods;

    private MatrixLayout(Header header, TableShape shape) =>
        (_header, _names, _sample, _hasPeriods) = (header, header.Names, [.. header.Sample.Take(SampledRows)], shape.HasPeriods);

    public static Layout? Match(Header header, TableShape shape) =>
        header.Sample.Length == 0 || header.Grid.FilledWidth(header.Row) < 2 ? null : new MatrixLayout(header, shape).Match();

    /// <returns>The columns that read like an entity's own figures, where a matrix has both its totals and few columns besides.</returns>
    public static List<string> Indicators(Layout layout)
    {
        var labels = layout is { IsMatrix: true, IsSquare: false } ? layout.Across[Role.To] : [];
        var fitting = labels.Where(label => Role.All.Any(role => !role.IsLabel && role.Fits(label))).ToList();
        return fitting.Exists(Role.Out.Fits) && fitting.Exists(Role.In.Fits) && 4 * fitting.Count >= labels.Length ? fitting : [];
    }

    private Layout? Match()
    {
        var first = Enumerable.Range(0, _header.Grid.Width(_sample[0])).First(column => !_header.Grid.IsBlank(_sample[0], column));
        var period = PeriodColumn(first);
        var label = period >= 0 && (period == first || _names[0] == "") ? period + 1 : first;

        // A header such as ROW, for the rest of the world, is an entity unless it comes first or stands over text.
        var named = new[] { Role.From, Role.To }.Select(_header.Find)
            .FirstOrDefault(column => column >= 0 && (column <= label || IsText(column)), -1);
        var isStated = named >= 0 && (_header.Stated(Role.From) ?? _header.Stated(Role.To)) is not null;
        var (rows, joiner) = (new[] { label = named >= 0 ? named : label }, "_");
        if (label >= _names.Length || ValueColumns(label, period) is not { Length: > 1 } columns)
        {
            return null;
        }

        var (across, tiers) = Across(columns, period);
        var labels = across[Role.To].Select(Label.Key).ToHashSet();
        if (!isStated && Overlap(rows, joiner, labels) == 0)
        {
            (rows, joiner) = BestRows(label, period, columns, labels)
                ?? (TwoPartRows(label, columns[0], period, tiers.Count) ?? rows, joiner);
            if (rows[^1] != label)
            {
                columns = [.. columns.Except(rows)];
                (across, tiers) = Across(columns, period);
                labels = [.. across[Role.To].Select(Label.Key)];
            }
        }

        var layout = new Layout(_header, columns)
        {
            Down = period < 0 ? new() { [Role.From] = rows[^1] } : new() { [Role.From] = rows[^1], [Role.Period] = period },
            Groups = rows.Length > 1 ? new() { [Role.From] = rows[..^1] } : [],
            Joiner = joiner,
            Across = across,
            IsSquare = Overlap(rows, joiner, labels) is > 1 and var shared && 2 * shared > labels.Count,
        };
        return columns.Length > 1 && IsSound(layout, named >= 0)
            ? layout with { Doubt = layout.IsSquare ? null : Doubt(layout, tiers, named >= 0) }
            : null;
    }

    private bool IsText(int column) => !Array.Exists(_sample, row => _header.IsValue(row, column));

    private int PeriodColumn(int firstLabel)
    {
        var named = _header.Find(Role.Period);
        var others = Enumerable.Range(0, Math.Min(Header.LabelColumns, _names.Length))
            .Where(column => _header.Stated(Role.Period) is null && Role.Period.Fits(_names[column]));
        return others.Prepend(named)
            .FirstOrDefault(column => _hasPeriods && column is >= 0 and < Header.LabelColumns && HoldsPeriods(column, firstLabel), -1);
    }

    // An entity may be called Date or Year too, but its amounts do not come again row after row.
    private bool HoldsPeriods(int column, int firstLabel)
    {
        var periods = Labels([column], "_");
        if (column <= firstLabel)
        {
            return periods.Any(Period.IsPeriod) && (IsText(column + 1) || 2 * periods.Intersect(_names).Count() <= _names.Length);
        }

        var repeat = 2 * periods.Count <= _header.Body.Length && periods.Count(Period.IsPeriod) + 2 >= periods.Count;
        return IsText(column) || _header.Stated(Role.Period) is not null
            || (repeat && !Enumerable.Range(0, column).Any(edge => Labels([edge], "_").Contains(_names[column]))
                && (IsText(column + 1) || periods.Any(label => label == "1" || Period.IsDate(label))));
    }

    private IReadOnlyList<string> Labels(int[] columns, string joiner) =>
        KeyColumn.Down(_header.Grid, _header.Body, columns, joiner).Labels;

    private int Overlap(int[] columns, string joiner, HashSet<string> labels) =>
        Labels(columns, joiner).Select(Label.Key).Distinct().Count(labels.Contains);

    /// <returns>Null where numbers stand under no header.</returns>
    private int[]? ValueColumns(int label, int period)
    {
        var (columns, width) = (new List<int>(), Math.Max(_names.Length, _sample.Max(_header.Grid.FilledWidth)));
        for (var column = 0; column < width; column++)
        {
            if (column == label || column == period || _header.Tiers?.Dropped.ContainsKey(column) == true
                || (column < _header.Tiers?.Columns[0]))
            {
                continue;
            }

            if (column < _names.Length && _names[column] != "")
            {
                columns.AddRange(IsText(column) ? [] : [column]);
            }
            else if (column > label && Array.Exists(_sample, row => !_header.Grid.IsBlank(row, column))
                && (!IsText(column) || (_header.Tiers is null && (columns.Count > 0 || column >= Header.LabelColumns))))
            {
                return null;
            }
        }

        return [.. columns];
    }

    /// <returns>The labels across, and the tiers that make up those of the entities.</returns>
    private (Dictionary<Role, string[]> Across, List<string[]> Tiers) Across(int[] columns, int period)
    {
        if (_header.Tiers is not { } tiers)
        {
            return (new() { [Role.To] = Array.ConvertAll(columns, column => _header.Spellings[column]) }, []);
        }

        // A column such as a total may have one label for all the tiers.
        var positions = Array.ConvertAll(columns, column => Array.BinarySearch(tiers.Columns, column));
        var parts = tiers.Labels.ConvertAll(tier => Array.ConvertAll(positions, position => position < 0 ? "" : tier[position]));
        var across = new Dictionary<Role, string[]>();
        if (period < 0 && _hasPeriods && parts.Count > 1
            && parts.Find(tier => tier.All(Period.IsDate)) is { } periods)
        {
            parts.Remove(across[Role.Period] = periods);
        }

        string Joined(int k) => string.Join('_', parts.Select(tier => tier[k]).Where(part => part != ""));
        across[Role.To] = [.. columns.Select((column, k) => positions[k] < 0 ? _names[column] : Joined(k))];
        return (across, parts);
    }

    // The column, or the neighbouring columns, that spell the labels of the other edge.
    private (int[] Columns, string Joiner)? BestRows(int label, int period, int[] values, HashSet<string> labels)
    {
        var choices =
            from start in Enumerable.Range(0, Math.Min(Header.LabelColumns, _names.Length))
            from count in Enumerable.Range(1, Math.Min(Header.LabelColumns, _names.Length) - start)
            let columns = Enumerable.Range(start, count).ToArray()
            where !columns.Contains(period) && (columns is not [var only] || only != label)
                && columns.All(column => !values.Contains(column) || Role.Entity.Fits(_names[column]))
            from joiner in count == 1 ? ["_"] : (string[])["_", ".", " ", "-", ""]
            select (Columns: columns, Joiner: joiner, Shared: Overlap(columns, joiner, labels));
        var best = choices.DefaultIfEmpty().MaxBy(choice => choice.Shared);
        return best.Shared > 1 && 2 * best.Shared > labels.Count ? (best.Columns, best.Joiner) : null;
    }

    // Under a header of several rows, the rows' labels are in several columns too, where the first alone repeats.
    private int[]? TwoPartRows(int label, int firstValue, int period, int tiers)
    {
        var columns = Enumerable.Range(label, Math.Max(0, firstValue - label)).Where(column => column != period).ToArray();
        return tiers > 1 && columns.Length > 1 && Labels(columns, "_").Count > Labels([label], "_").Count ? columns : null;
    }

    private bool IsSound(Layout layout, bool isNamed)
    {
        var (columns, corner) = (layout.ValueColumns, _names[layout.Down[Role.From]]);

        // A few bad cells are let through, to be reported as such. A number in the corner means that the file has no labels at all.
        if (2 * columns.Count(column => _header.IsValue(_sample[0], column)) < columns.Length
            || Cells.PeriodColumn.AsNumber(corner) is not null)
        {
            return false;
        }

        var texts = layout.OtherColumns.Where(column => _names[column] != "" && IsText(column)).ToList();
        var (from, to) = (_header.Find(Role.From), _header.Find(Role.To));
        var hasBothEnds = from >= 0 && to >= 0 && from != to;
        if (layout.IsSquare)
        {
            return !(hasBothEnds && IsText(from) && IsText(to));
        }

        // Beside a corner that shows this to be a matrix, a column of text is a name or a remark.
        if ((texts.Exists(column => _header.WithForm("NAME", "DESCRIPTION", "LABEL") != column) && !isNamed && corner != ""
            && _header.Tiers is null)
            || (hasBothEnds && (_names.Length <= 2 * Header.LabelColumns || (IsText(from) && IsText(to)))))
        {
            return false;
        }

        // A list has each label on many rows, and a matrix once in each period.
        int[] keys = [.. layout.Down.Values.Concat(layout.ColumnsOf(Role.From))
            .Concat(_header.Source.Where.Keys.SelectMany(name => _header.Named(name).Take(1))).Distinct()];
        var distinct = Labels(keys, "\n").Count;
        return (texts.Count == 0 || distinct == _header.Body.Length
            || !layout.Across[Role.To].All(label => Period.IsDate(Label.Clean(label))))
            && (2 * distinct > _header.Body.Length || corner == ""
                || _header.Body.Any(row => _header.Grid.Text(row, layout.Down[Role.From]) == corner));
    }

    private string? Doubt(Layout layout, List<string[]> tiers, bool isNamed)
    {
        var rows = Labels(layout.ColumnsOf(Role.From), layout.Joiner);
        var keys = rows.Select(Label.Key).ToHashSet();
        if (tiers.Count > 1 && tiers.Find(tier => 2 * tier.Count(label => keys.Contains(Label.Key(label))) > tier.Length) is { } entities)
        {
            var measures = tiers.First(tier => tier != entities).Distinct().ToList();
            return $"Each entity has a column for {Phrase.Labels(measures)}. Choose one under data: 'columns: {{value: "
                + $"{Setting.Text(measures[0])}}}'.";
        }

        var corner = _names[layout.Down[Role.From]];
        if (isNamed || corner == "" || Role.Entity.Fits(corner) || _header.Tiers is not null || DirectionWords.End(corner) is not null
            || corner.Contains('\\') || corner.Contains('/'))
        {
            return null;
        }

        var (down, across) = (Numbers(rows), Numbers(layout.Across[Role.To]));
        var isUnlabelled = rows.Count == _names.Length && down?.Count == rows.Count && across is null && !down.SequenceEqual(down.Order());
        var which = down is not null && (isUnlabelled || down.Count < _header.Body.Length / 2 || !AreCodes(down)) ? "first column"
            : across is not null && !AreCodes(across) ? "header"
            : null;
        return which is null
            ? null
            : $"The header is {Phrase.Labels(_names.Where(name => name != ""), 8)}, and the numbers in the {which} may "
            + $"be labels or amounts. If they are labels, say so under data: 'columns: {{from: {Setting.Text(corner)}}}'. If they are "
            + "amounts, give the matrix labels along both edges.";
    }

    private static List<double>? Numbers(IReadOnlyList<string> labels)
    {
        var numbers = labels.Select(label => NumberText.Read(System.Text.Encoding.UTF8.GetBytes(label)))
            .Select(readings => readings.WithPoint ?? readings.WithComma).OfType<double>().ToList();
        return 4 * numbers.Count > 3 * labels.Count ? numbers : null;
    }

    // Codes are in order as numbers, or as text where they nest like 11, 111 and 12.
    // A few amounts are in order by chance, so a few codes must also be close together.
    private static bool AreCodes(List<double> numbers)
    {
        var texts = numbers.ConvertAll(Phrase.Number);
        return numbers.Min() >= 0 && (numbers.Count > 4
            ? Evidence.AreInOrder(numbers) || texts.SequenceEqual(texts.Order(StringComparer.Ordinal))
            : numbers.TrueForAll(double.IsInteger) && Evidence.AreInOrder(numbers)
                && numbers.Max() - numbers.Min() <= 10 * (numbers.Count - 1));
    }
}
