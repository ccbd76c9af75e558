using SignedOT.Protocol;
using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Panels;

/// <summary>
/// The entities file, joined to the panel. Each answer has an array for each of <see cref="Sides.Sets"/>, and is null after a problem.
/// </summary>
internal sealed class EntityFacts
{
    private readonly DataSettings _data;
    private readonly EntityTable? _table;
    private readonly Sides _sides;
    private readonly Findings _findings;

    // The row of the file for each entity, or -1.
    private readonly int[][] _rows;

    public EntityFacts(DataSettings data, EntityTable? table, Sides sides, Findings findings)
    {
        (_data, _sides, _findings) = (data, sides, findings);
        _rows = Array.ConvertAll(sides.Sets, side => Enumerable.Repeat(-1, side.Count).ToArray());
        var matches = new List<(string, string?)>();
        foreach (var (side, rows) in sides.Sets.Zip(_rows))
        {
            foreach (var (row, entity) in table is null ? [] : side.Find(table.Entities).Index())
            {
                matches.Add((table!.LabelOf(row), entity < 0 ? null : side.Labels[entity]));
                if (entity >= 0 && rows[entity] is >= 0 and var earlier)
                {
                    findings.Problem(table.PlaceOf(row), $"{Phrase.Quote(table.LabelOf(row))} and {Phrase.Quote(table.LabelOf(earlier))} "
                        + $"on line {table.PlaceOf(earlier).Line} both stand for {Phrase.Quote(side.Labels[entity])}. Keep one row.");
                }
                else if (entity >= 0)
                {
                    rows[entity] = row;
                }
            }
        }

        _table = table is not null && sides.CheckCoverage(table.Source.Name, matches, findings) ? table : null;
    }

    public bool Has(Role column) => _table?.Has(column) == true;

    /// <param name="need">What asks for them, as the subject of a sentence.</param>
    /// <param name="place">Where the study asks.</param>
    public int[][]? RowsInFile(string need, Place place)
    {
        if (!IsThere(need, place))
        {
            return null;
        }

        var lacking = Lacking(_rows, row => row < 0);
        if (lacking.Count > 0)
        {
            _findings.Problem(new Place(_table!.Source.Name), $"There is no row for {Phrase.Labels(lacking)}, which {need} needs.");
        }

        return lacking.Count > 0 ? null : _rows;
    }

    /// <inheritdoc cref="RowsInFile"/>
    public double[][]? Sizes(string need, Place place)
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

        return Numbers(Role.Size, size => size >= 0, "zero or more");
    }

    /// <summary>NaN for an entity that has none. The file must have the column.</summary>
    public double[][]? Capital() => Numbers(Role.Capital, capital => capital is > 0 or double.NaN, "above zero, or blank");

    /// <summary>Empty for an entity that has none.</summary>
    public string[][]? Attribute(string name, string need, Place place) =>
        IsThere(need, place) && _table!.Attribute(name, place, _findings) is { } texts
            ? Array.ConvertAll(_rows, side => Array.ConvertAll(side, row => row < 0 ? "" : texts[row]))
            : null;

    /// <summary>The labels of the entities whose value is wanting.</summary>
    public List<string> Lacking<T>(T[][] values, Func<T, bool> isWanting) =>
        [.. _sides.Sets.Zip(values).SelectMany(side => side.First.Labels.Where((_, entity) => isWanting(side.Second[entity]))).Distinct()];

    private bool IsThere(string need, Place place)
    {
        if (_data.Entities is null)
        {
            _findings.Problem(place, $"{need} needs an entities file. Name one with data.entities.");
        }

        return _table is not null;
    }

    private double[][]? Numbers(Role column, Func<double, bool> isValid, string range)
    {
        var problems = _findings.ProblemCount;
        var numbers = _table!.Numbers(column, _findings);
        if (_findings.ProblemCount > problems)
        {
            return null;
        }

        foreach (var row in _rows.SelectMany(side => side).Distinct().Where(row => row >= 0 && !isValid(numbers[row])))
        {
            var shown = double.IsNaN(numbers[row]) ? "blank" : Phrase.Number(numbers[row]);
            _findings.Problem(
                _table.PlaceOf(row), $"The {column.Name} of {Phrase.Quote(_table.LabelOf(row))} is {shown}, and must be {range}.");
        }

        return _findings.ProblemCount > problems
            ? null
            : Array.ConvertAll(_rows, side => Array.ConvertAll(side, row => row < 0 ? double.NaN : numbers[row]));
    }
}
