using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Layouts;

namespace SignedOT.Tables;

/// <summary>A column that tells repeated rows apart.</summary>
/// <param name="Header">As the file has it.</param>
/// <param name="Name">The shortest way to name it.</param>
/// <param name="Values">What it holds.</param>
/// <param name="Choice">The shortest way to name the value that is likeliest wanted. Null where the column holds the periods.</param>
internal sealed record Distinction(string Header, string Name, IReadOnlyList<string> Values, string? Choice);

/// <summary>Why rows have the same labels: the fewest other columns that tell them apart.</summary>
internal sealed class Repeats
{
    private const int MostColumns = 100;

    private readonly TablePart _part;
    private readonly Header _header;

    public Repeats(TablePart part)
    {
        (_part, _header) = (part, part.Layout.Header);
        var (layout, rows) = (part.Layout, part.Rows);
        var groups = new Groups(new int[rows.Length], 1);
        foreach (var role in layout.Down.Keys)
        {
            groups = groups.Split(role == Role.Period && TableReader.SplitPeriod(_header, layout.Down[role], rows) is { } split
                ? split
                : layout.Key(role, rows));
        }

        var candidates = layout.OtherColumns.Where(column => _header.Names[column] != "").Take(MostColumns)
            .Select(column => (Column: column, Key: KeyColumn.Down(_header.Grid, rows, column))).Where(each => IsCategory(each.Key))
            .ToList();
        var (chosen, repeated, first) = (new List<(int Column, KeyColumn Key)>(), rows.Length - groups.Count, groups.FirstRepeat());
        while (groups.Count < rows.Length && candidates.Count > 0)
        {
            // A series' id tells everything apart, so a column counts by what it gains for each of its values.
            var splits = candidates.ConvertAll(each => (Candidate: each, Groups: groups.Split(each.Key)))
                .FindAll(each => each.Groups.Count > groups.Count);
            if (splits.Count == 0)
            {
                break;
            }

            var best = splits.MaxBy(each => (
                Math.Round(Math.Log((double)each.Groups.Count / groups.Count) / Math.Log(each.Candidate.Key.Labels.Count), 9),
                each.Candidate.Key.Labels[0].Length > 3));
            chosen.Add(best.Candidate);
            (groups, candidates) = (best.Groups, splits.ConvertAll(each => each.Candidate));
        }

        chosen = 2 * (rows.Length - groups.Count) > repeated ? [] : chosen;
        if (chosen.Count == 0 && part.MixedColumn is { } mixed)
        {
            (chosen, first) = ([(mixed, KeyColumn.Down(_header.Grid, rows, mixed))], null);
        }

        Distinctions = Choose(chosen);
        (Place, Message) = Distinctions.Count == 0 ? (default, "") : Explain(first);
    }

    /// <summary>Empty where rows do not repeat, or where nothing tells them apart.</summary>
    public IReadOnlyList<Distinction> Distinctions { get; }

    public Place Place { get; }

    public string Message { get; }

    private static bool ArePeriods(KeyColumn key) => key.Labels.All(Period.IsDate);

    // Neither an amount nor a row's own remark.
    private bool IsCategory(KeyColumn key) => key.Labels.Count > 1 && (ArePeriods(key)
        || (key.Labels.Any(label => PeriodColumn.AsNumber(label) is null) ? 2 : 3) * key.Labels.Count <= _part.Rows.Length);

    // One column after another, so that some row has all the chosen values.
    private List<Distinction> Choose(List<(int Column, KeyColumn Key)> columns)
    {
        var (rows, distinctions) = (Enumerable.Range(0, _part.Rows.Length).ToList(), new List<Distinction>());
        foreach (var (column, key) in columns)
        {
            var (header, choice) = (_header.Names[column], (string?)null);
            if (_part.Layout.HasPeriods || _part.Layout.NamedPeriod is not null || !ArePeriods(key)
                || distinctions.Exists(other => other.Choice is null))
            {
                var id = rows.CountBy(row => key[row]).MaxBy(kind => (
                    DirectionWords.IsOutward(key.Labels[kind.Key], header) == true,
                    Label.IsLikeTotal(key.Labels[kind.Key]),
                    Label.Terms(key.Labels[kind.Key]).Any(term => term is "OUTSTANDING" or "STOCKS" or "VALUE" or "ESTIMATE"),
                    kind.Value)).Key;
                (choice, rows) = (Setting.Short(key.Labels[id], key.Labels), rows.FindAll(row => key[row] == id));
            }

            distinctions.Add(new Distinction(header, Setting.Short(header, _header.Names), key.Labels, choice));
        }

        return distinctions;
    }

    private (Place, string) Explain((int Earlier, int Later)? repeat)
    {
        int Line(int row) => _header.Grid.Line(_part.Rows[row]);
        var columns = Distinctions.Select(each => $"{Phrase.Quote(each.Header)} (with {Phrase.Labels(each.Values, 8)})").ToList();
        var conditions = Distinctions.Where(each => each.Choice is not null)
            .Select(each => $"{Setting.Text(each.Name)}: {Setting.Text(each.Choice!)}").ToList();
        var remedy = string.Concat(Distinctions.Where(each => each.Choice is null)
                .Select(each => $" If it is a period, name it under data: 'columns: {{period: {Setting.Text(each.Name)}}}'."))
            + (conditions.Count == 0 ? "" : $" Keep one kind of row, for example with 'where: {{{string.Join(", ", conditions)}}}'.");
        return repeat is var (earlier, later)
            ? (_header.Place with { Line = Line(later) }, $"Rows repeat: this one has the labels of line {Line(earlier)}. The "
                + $"{(columns.Count > 1 ? $"columns {Phrase.List(columns, 12)} tell" : $"column {columns[0]} tells")} them apart.{remedy}")
            : (_header.Place,
                $"The column {columns[0]} has flows in both directions.{remedy} To read all as they are, set 'direction: as-written'.");
    }

    /// <summary>Rows that are alike so far have the same number.</summary>
    private sealed record Groups(int[] Ids, int Count)
    {
        public Groups Split(KeyColumn key)
        {
            var (seen, ids) = (new Dictionary<(int, int), int>(), new int[Ids.Length]);
            for (var row = 0; row < ids.Length; row++)
            {
                ids[row] = seen.TryGetValue((Ids[row], key[row]), out var id) ? id : seen[(Ids[row], key[row])] = seen.Count;
            }

            return new Groups(ids, seen.Count);
        }

        // Groups are numbered as they first appear, so up to the first repeat a row's group is its own position.
        public (int Earlier, int Later)? FirstRepeat() =>
            Enumerable.Range(0, Ids.Length).FirstOrDefault(row => Ids[row] != row, -1) is >= 0 and var later ? (Ids[later], later) : null;
    }
}
