using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Picks the rows below a header that hold data, and says which it passes over.</summary>
internal sealed class DataRows(Layout layout, Findings findings)
{
    private const int MostNoteRows = 200;

    private readonly Grid _grid = layout.Header.Grid;
    private readonly TableSource _source = layout.Header.Source;

    /// <returns>Rows of the grid, the labels that run down them, and how many rows <c>where</c> left out. No label is blank.</returns>
    public (int[] Rows, Dictionary<Role, KeyColumn> Keys, int Filtered) Read()
    {
        var problems = findings.ProblemCount;
        var (first, end) = (layout.Header.FirstRow, _grid.Rows);
        while (end > first && _grid.Rows - end < MostNoteRows && IsNote(end - 1))
        {
            end--;
        }

        var aligned = Aligned(end - first > 1 && IsUnits(first) ? first + 1 : first, end);
        var rows = Filter(aligned);
        var filtered = aligned.Length - rows.Length;
        var keys = Keys(rows);
        var passed = new RepeatedHeaders(layout, findings).Among(aligned, filtered == 0 ? keys : null)
            .FindAll(row => Array.BinarySearch(rows, row) >= 0);
        var strays = Strays(rows, keys).Except(passed).ToList();
        if (strays.Count + passed.Count > 0)
        {
            rows = [.. rows.Except(strays.Concat(passed))];
            passed.AddRange(strays.Where(IsHarmless));
            keys = Keys(rows);
        }

        passed.AddRange(end - first > 1 && IsUnits(first) ? [first] : []);
        passed.AddRange(Enumerable.Range(end, _grid.Rows - end));
        if (passed.Count > 0)
        {
            var lines = passed.Order().Select(row => $"line {_grid.Line(row)} ({Phrase.Quote(Opening(row))})");
            findings.Note($"{_source.Name}: passed over as no data: {Phrase.List(lines, 3)}.");
        }

        if (rows.Length == 0 && findings.ProblemCount == problems)
        {
            findings.Problem(
                layout.Header.Place, end > first ? "No row meets every condition of data.where." : "There are no rows below the header.");
        }

        return (rows, keys, filtered);
    }

    private string Opening(int row) => _grid.Text(row, Enumerable.Range(0, _grid.Width(row)).First(column => !_grid.IsBlank(row, column)));

    private bool HasNumber(int row) => layout.ValueColumns.Any(column => NumberText.Read(_grid[row, column]).IsNumber);

    private bool HasBlankLabel(int row) =>
        layout.Down.Keys.Any(role => layout.ColumnsOf(role).All(column => _grid.LabelText(row, column) == ""));

    private bool IsNote(int row)
    {
        if (Opening(row).ToUpperInvariant().Split(':', 2) is ["SOURCE" or "SOURCES" or "NOTE" or "NOTES", _])
        {
            return true;
        }

        var previous = row - 1;
        while (previous > layout.Header.Row && _grid.Line(previous) + 1 == _grid.Line(previous + 1) && row - previous < MostNoteRows)
        {
            previous--;
        }

        var followsGap = previous > layout.Header.Row && _grid.Line(previous) + 1 < _grid.Line(previous + 1);
        if (layout.ValueColumns.Length == 0)
        {
            return followsGap && _grid.FilledWidth(row) == 1 && _grid.FilledWidth(layout.Header.Row) > 1 && Opening(row).Contains(' ');
        }

        return !HasNumber(row) && (layout.Down.TryGetValue(Role.Period, out var period)
            ? !Period.IsPeriod(_grid.LabelText(row, period))
            : HasBlankLabel(row) || (_grid.FilledWidth(row) <= layout.ValueColumns.Min() && layout.Down.Count == 1)
                || (followsGap && _grid.FilledWidth(row) <= 2));
    }

    private bool IsUnits(int row) => layout.ValueColumns.Length > 0 && !HasNumber(row)
        && (HasBlankLabel(row)
            || (layout.Down.TryGetValue(Role.Period, out var period) && !Period.IsPeriod(_grid.LabelText(row, period))));

    // A separator inside a value shifts every later cell into the wrong column.
    private int[] Aligned(int first, int end)
    {
        var (names, narrowest) = (layout.Header.Names.Length, int.MaxValue);
        for (var row = first; row < end; row++)
        {
            narrowest = Math.Min(narrowest, _grid.Width(row));
        }

        var (rows, count) = (new int[end - first], 0);
        for (var row = first; row < end; row++)
        {
            if (_grid.IsTyped || _grid.Width(row) <= names || (_grid.Width(row) == narrowest && _grid.FilledWidth(row) <= names))
            {
                rows[count++] = row;
                continue;
            }

            var cells = Enumerable.Range(0, Math.Min(20, _grid.Width(row))).Select(column => _grid.Text(row, column));
            findings.Problem(new Place(_source.Name, _grid.Line(row)), $"{Phrase.Quote(string.Join((char)_grid.Separator, cells))} has "
                + $"{_grid.Width(row)} cells, and the header has {names}. Put quotes round a value that holds the separator.");
        }

        return count == rows.Length ? rows : rows[..count];
    }

    private int[] Filter(int[] rows)
    {
        foreach (var (name, wanted) in _source.Where)
        {
            if (layout.Header.Named(name) is not [var column, ..])
            {
                if (!_source.WhereIsInherited)
                {
                    findings.Problem(
                        layout.Header.Place, $"There is no column {Phrase.Quote(name)}, which 'where' names.{layout.Header.Offer(name)}");
                    return [];
                }

                continue;
            }

            var key = KeyColumn.Down(_grid, rows, column);
            var kept = key.Labels.Select(label => wanted.Any(value => Label.Matches(label, value))).ToArray();
            var unmet = wanted.Where(value => !key.Labels.Any(label => Label.Matches(label, value))).ToList();
            if (rows.Length > 0 && unmet.Count > 0 && (unmet.Count == wanted.Count || !_source.WhereIsInherited))
            {
                findings.Problem(layout.Header.Place, $"'where' asks for {Phrase.Labels(unmet)} in the column {Phrase.Quote(name)}, "
                    + $"which has {Phrase.Labels(key.Labels, 12)}.");
            }

            rows = [.. rows.Where((_, k) => kept[key[k]])];
        }

        return rows;
    }

    private Dictionary<Role, KeyColumn> Keys(int[] rows) =>
        layout.Down.ToDictionary(key => key.Key, key => layout.Key(key.Key, rows));

    /// <summary>Rows that lack a label, or that have a total in place of their period.</summary>
    private static List<int> Strays(int[] rows, Dictionary<Role, KeyColumn> keys)
    {
        var strays = new List<int>();
        foreach (var (role, key) in keys)
        {
            var odd = key.Labels.Select(label => label == "" || (role == Role.Period && Label.IsLikeTotal(label))).ToArray();
            strays.AddRange(odd.Contains(true) ? rows.Where((_, k) => odd[key[k]]) : []);
        }

        return [.. strays.Distinct().Order()];
    }

    private bool IsHarmless(int row)
    {
        if (!HasBlankLabel(row) || Opening(row) is "" or ['#', ..] || (Label.IsLikeTotal(Opening(row)) && !Opening(row).Contains(' '))
            || layout.Down.Values.Any(column => Label.IsLikeTotal(_grid.Text(row, column))))
        {
            return true;
        }

        var (role, blank) = layout.Down.First(key => _grid.LabelText(row, key.Value) == "");
        var header = layout.Header.Names[blank] is not "" and var name ? name : role.Name;
        findings.Problem(new Place(_source.Name, _grid.Line(row)), $"The row that starts {Phrase.Quote(Opening(row))} has nothing in the "
            + $"column {Phrase.Quote(header)}. Fill it in, or remove the row.");
        return false;
    }
}
