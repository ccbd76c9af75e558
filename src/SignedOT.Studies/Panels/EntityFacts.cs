using SignedOT.Protocol;
using SignedOT.Studies.Settings;
using SignedOT.Tables.Cells;

namespace SignedOT.Studies.Panels;

/// <summary>A number from the entities file.</summary>
/// <param name="Value">NaN for a blank, or where there is no row.</param>
/// <param name="Place">Its file and line. The line is zero where there is no row.</param>
internal readonly record struct EntityFigure(double Value, Place Place);

/// <summary>
/// The entities file, joined to the panel. Each answer has an array for each of <see cref="Sides.Sets"/>, and is null after a problem.
/// </summary>
internal sealed class EntityFacts
{
    private readonly DataSettings _data;
    private readonly EntityTable? _table;
    private readonly Sides _sides;
    private readonly Timeline _timeline;
    private readonly Findings _findings;
    private readonly Dictionary<Role, double[]?> _numbers = [];

    // The rows of the file for each entity, the earliest first.
    private readonly List<int>[][] _rows;

    // The first date at which each row holds.
    private readonly int[] _since = [];

    public EntityFacts(DataSettings data, EntityTable? table, Sides sides, Timeline timeline, Findings findings)
    {
        (_data, _sides, _timeline, _findings) = (data, sides, timeline, findings);
        _rows = Array.ConvertAll(sides.Sets, side => side.Labels.Select(_ => new List<int>()).ToArray());
        if (table is null)
        {
            return;
        }

        var matches = sides.Sets.Zip(_rows).SelectMany(side => Join(table, side.First, side.Second)).ToList();
        var since = table.Periods is null ? new int[table.Rows] : timeline.FirstDates(table.Periods, table.Source.Name, findings);
        if (sides.CheckCoverage(table.Source.Name, matches, findings) && since is not null)
        {
            (_table, _since) = (table, since);
        }
    }

    /// <summary>The file has rows for several periods.</summary>
    public bool IsDated => _table?.Periods is not null;

    public bool Has(Role column) => _table?.Has(column) == true;

    /// <summary>Each entity's number in its latest row at or before a date, unchecked. The file must have the column.</summary>
    public EntityFigure[][]? At(Role column, int date) => Figures(column, rows => RowAt(rows, date));

    /// <param name="need">What asks for them, as the subject of a sentence.</param>
    /// <param name="place">Where the study asks.</param>
    /// <returns>Each entity's first row.</returns>
    public int[][]? RowsInFile(string need, Place place)
    {
        if (!IsThere(need, place))
        {
            return null;
        }

        var lacking = Lacking(_rows, rows => rows.Count == 0);
        if (lacking.Count > 0)
        {
            _findings.Problem(new Place(_table!.Source.Name), $"There is no row for {Phrase.Labels(lacking)}, which {need} needs.");
        }

        return lacking.Count > 0 ? null : Array.ConvertAll(_rows, side => Array.ConvertAll(side, rows => rows.Min()));
    }

    /// <summary>The sizes at each of the first <paramref name="dates"/> dates. Before its earliest row, an entity has that row's.</summary>
    public double[][][]? Sizes(int dates, string need, Place place)
    {
        if (RowsInFile(need, place) is null)
        {
            return null;
        }

        if (!Has(Role.Size))
        {
            _findings.Problem(place, $"{need} needs a column 'size' in {_table!.Source.Name}.");
            return null;
        }

        if (Lacking(_rows, rows => RowAt(rows, 0) < 0) is [_, ..] late)
        {
            _findings.Note($"{_table!.Source.Name}: there is no row by {_timeline.Labels[0]} for {Phrase.Labels(late)}. Until there is, "
                + "the size in the earliest row is used.");
        }

        return Checked(Role.Size, dates, (rows, date) => RowAt(rows, date) is >= 0 and var row ? row : rows[0], size => size >= 0,
            "zero or more");
    }

    /// <summary>The capital at each date, with NaN for an entity that has none. The file must have the column.</summary>
    public double[][][]? Capital() =>
        Checked(Role.Capital, _timeline.Count, RowAt, capital => capital is > 0 or double.NaN, "above zero, or blank");

    /// <summary>Empty for an entity that has none. Where it changes over time, the latest holds throughout.</summary>
    public string[][]? Attribute(string name, string need, Place place)
    {
        if (!IsThere(need, place) || _table!.Attribute(name, place, _findings) is not { } texts)
        {
            return null;
        }

        IEnumerable<string> Given(List<int> rows) => rows.Select(row => texts[row]).Where(text => text != "");
        if (Lacking(_rows, rows => Given(rows).DistinctBy(Label.Key).Count() > 1) is [_, ..] changing)
        {
            _findings.Warning($"{_table.Source.Name}: the column {Phrase.Quote(name)} changes over time for {Phrase.Labels(changing)}. "
                + "Its latest value is used in every period.");
        }

        return Array.ConvertAll(_rows, side => Array.ConvertAll(side, rows => Given(rows).LastOrDefault("")));
    }

    /// <summary>Each entity's latest name, side after side, with <c>(outside)</c> at the end of each. Empty without that column.</summary>
    public IEnumerable<string> Names() => _table?.Texts("name") is not { } names ? [] : _rows.SelectMany(side => side
        .Select(rows => rows.Select(row => names[row]).LastOrDefault(name => name != "", "")).Concat(_sides.HasOutside ? [""] : []));

    /// <summary>The labels of the entities whose value is wanting.</summary>
    public List<string> Lacking<T>(T[][] values, Func<T, bool> isWanting) =>
        [.. _sides.Sets.Zip(values).SelectMany(side => side.First.Labels.Where((_, entity) => isWanting(side.Second[entity]))).Distinct()];

    private List<(string, string?)> Join(EntityTable table, EntitySet side, List<int>[] rows)
    {
        var entities = side.Find(table.Entities);
        foreach (var row in Enumerable.Range(0, table.Rows).OrderBy(row => table.Periods?[row].Period.Last))
        {
            if (entities[table.Entities[row]] is not (>= 0 and var entity))
            {
                continue;
            }

            if (rows[entity] is [.., var earlier] && table.Periods?[earlier].Period == table.Periods?[row].Period)
            {
                _findings.Problem(table.PlaceOf(row), $"{Phrase.Quote(table.LabelOf(row))} and {Phrase.Quote(table.LabelOf(earlier))} "
                    + $"on line {table.PlaceOf(earlier).Line} both stand for {Phrase.Quote(side.Labels[entity])}. Keep one row.");
            }
            else
            {
                rows[entity].Add(row);
            }
        }

        return [.. table.Entities.Labels.Zip(entities, (label, entity) => (label, entity < 0 ? null : side.Labels[entity]))];
    }

    private int RowAt(List<int> rows, int date) => rows.FindLastIndex(row => _since[row] <= date) is >= 0 and var k ? rows[k] : -1;

    private bool IsThere(string need, Place place)
    {
        if (_data.Entities is null)
        {
            _findings.Problem(place, $"{need} needs an entities file. Name one with data.entities.");
        }

        return _table is not null;
    }

    private EntityFigure[][]? Figures(Role column, Func<List<int>, int> pick)
    {
        if (!_numbers.TryGetValue(column, out var numbers))
        {
            var problems = _findings.ProblemCount;
            numbers = _table!.Numbers(column, _findings);
            _numbers[column] = numbers = _findings.ProblemCount > problems ? null : numbers;
        }

        return numbers is null ? null : Array.ConvertAll(_rows, side => Array.ConvertAll(side, rows => pick(rows) is >= 0 and var row
            ? new EntityFigure(numbers[row], _table!.PlaceOf(row))
            : new EntityFigure(double.NaN, new Place(_table!.Source.Name))));
    }

    private double[][][]? Checked(Role column, int dates, Func<List<int>, int, int> pick, Func<double, bool> isValid, string range)
    {
        var (values, refused) = (new double[dates][][], new HashSet<Place>());
        for (var date = 0; date < dates; date++)
        {
            if (date > 0 && !IsDated)
            {
                values[date] = values[0];
                continue;
            }

            if (Figures(column, rows => pick(rows, date)) is not { } figures)
            {
                return null;
            }

            foreach (var (label, figure) in _sides.Sets.Zip(figures).SelectMany(side => side.First.Labels.Zip(side.Second)))
            {
                if (!isValid(figure.Value) && refused.Add(figure.Place))
                {
                    var shown = double.IsNaN(figure.Value) ? "blank" : Phrase.Number(figure.Value);
                    _findings.Problem(figure.Place, $"The {column.Name} of {Phrase.Quote(label)} is {shown}, and must be {range}.");
                }
            }

            values[date] = Array.ConvertAll(figures, side => Array.ConvertAll(side, figure => figure.Value));
        }

        return refused.Count > 0 ? null : values;
    }
}
