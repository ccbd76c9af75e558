using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>Finds the header where it comes again among the rows, as in files that were joined end to end.</summary>
internal sealed class RepeatedHeaders(Layout layout, Findings findings)
{
    private readonly Header _header = layout.Header;
    private readonly Grid _grid = layout.Header.Grid;

    private bool HasLabelsAcross => layout.IsMatrix || layout.IsWide;

    /// <summary>One that gives the columns other meanings is a problem, since the rows below it would be misread.</summary>
    /// <param name="rows">The rows to search, before <c>where</c> can hide a header among them.</param>
    /// <param name="keys">Their labels, where those have been read already.</param>
    public List<int> Among(int[] rows, Dictionary<Role, KeyColumn>? keys)
    {
        if (layout.ValueColumns.Length == 0)
        {
            return [];
        }

        // The few labels of one column point to the rows that are worth a look.
        var role = layout.Down.ContainsKey(Role.Period) ? Role.Period : layout.Down.Keys.First();
        var key = keys is null || layout.Groups.ContainsKey(role) ? KeyColumn.Down(_grid, rows, layout.Down[role]) : keys[role];
        var names = _header.Names.Where((name, column) => name != "" && !(layout.IsMatrix && layout.ValueColumns.AsSpan().Contains(column)))
            .Select(Label.Key).ToHashSet();
        var suspects = key.Labels.Select(label => names.Contains(Label.Key(label)) || (role == Role.Period && role.Fits(label))).ToArray();
        List<int> found = suspects.Contains(true) ? [.. rows.Where((row, k) => suspects[key[k]] && IsHeader(row))] : [];
        found.ForEach(Check);
        return found;
    }

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetter)).ToUpperInvariant();

    private string Name(int column) => column < _header.Names.Length ? _header.Names[column] : "";

    private string[] Texts(int row) =>
        [.. Enumerable.Range(0, _grid.FilledWidth(row)).Select(column => Label.Key(_grid.Text(row, column)))];

    private bool IsHeader(int row)
    {
        if (layout.Down.TryGetValue(Role.Period, out var period) && _grid.Text(row, period) is var label
            && (label == Name(period) || Role.Period.Fits(label)))
        {
            return true;
        }

        // An entity may be called what its column is, so one name alone does not make a header.
        var cells = Texts(row);
        return layout.Down.Values.All(column => Name(column) == "" || cells.Contains(Label.Key(Name(column))))
            && (layout.Down.Values.Count(column => Name(column) != "") > 1
                || layout.ValueColumns.All(
                    column => !_header.IsValue(row, column) || (layout.IsWide && Period.IsDate(_grid.Text(row, column)))));
    }

    private void Check(int row)
    {
        var cells = Texts(row);
        if (cells.SequenceEqual(Texts(_header.Row)))
        {
            return;
        }

        foreach (var (column, role) in Used(row).OrderBy(use => use.Column))
        {
            var (text, name) = (_grid.Text(row, column), Name(column));
            var isSynonym = role is not null && (name == "" || !cells.Contains(Label.Key(name)))
                && (role.Fits(text) || Letters(text) == Letters(name));
            if (text != "" && Label.Key(text) != Label.Key(name) && !isSynonym)
            {
                findings.Problem(new Place(_header.Source.Name, _grid.Line(row)), $"The header comes again here with {Phrase.Quote(text)} "
                    + $"in column {column + 1}, where line {_header.Place.Line} has {(name == "" ? "nothing" : Phrase.Quote(name))}. Give "
                    + "both parts the same columns in the same order, or save them as separate files and list those.");
                return;
            }
        }
    }

    /// <returns>The columns that the reading depends on, each with the role whose other headers would do as well.</returns>
    private IEnumerable<(int Column, Role? Role)> Used(int row)
    {
        Role ValueRole(int column) => layout.Named.FirstOrDefault(role => !role.IsLabel && _header.Find(role) == column, Role.Value);

        var added = Enumerable.Range(0, HasLabelsAcross ? _grid.FilledWidth(row) : 0).Where(column => column > layout.ValueColumns[0]
            && Name(column) == "" && row + 1 < _grid.Rows && NumberText.Read(_grid[row + 1, column]).IsNumber);
        var others = _header.Source.Where.Keys.SelectMany(name => _header.Named(name).Take(1))
            .Concat(layout.Groups.Values.SelectMany(columns => columns)).Append(_header.WithForm("YEAR", "JAHR")).Concat(added)
            .Where(column => column >= 0).Except(layout.Down.Values);
        return layout.Down.Select(label => (label.Value, (Role?)label.Key))
            .Concat(layout.ValueColumns.Select(column => (column, HasLabelsAcross ? null : ValueRole(column))))
            .Concat(others.Select(column => (column, (Role?)null)));
    }
}
