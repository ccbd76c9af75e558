using SignedOT.Studies.Tables.Cells;
using SignedOT.Studies.Tables.Formats;

namespace SignedOT.Studies.Tables.Layouts;

/// <summary>A row of a grid, taken as the names of its columns.</summary>
internal sealed class Header
{
    private const int SampledRows = 20;

    private readonly TableSource _source;
    private readonly string[][] _forms;

    /// <param name="grid">The file.</param>
    /// <param name="row">The row.</param>
    /// <param name="source">What the study says of the columns.</param>
    /// <param name="lacksCorner">The first column has no cell in the header, as R's write.table leaves it.</param>
    public Header(Grid grid, int row, TableSource source, bool lacksCorner = false)
    {
        (Grid, Row, _source) = (grid, row, source);
        var skipped = lacksCorner ? 1 : 0;
        Spellings = new string[grid.Width(row) + skipped];
        for (var column = 0; column < Spellings.Length; column++)
        {
            Spellings[column] = column < skipped ? "" : grid.Spelling(row, column - skipped);
        }

        Names = Array.ConvertAll(Spellings, Label.Clean);
        _forms = Array.ConvertAll(Names, Role.Forms);
    }

    public Grid Grid { get; }

    public int Row { get; }

    public string[] Spellings { get; }

    public string[] Names { get; }

    public Place Place => new(_source.Name, Grid.Line(Row));

    /// <summary>The first few rows below it that are more than a note.</summary>
    public IEnumerable<int> Sample =>
        Enumerable.Range(Row + 1, Math.Min(SampledRows, Grid.Rows - Row - 1)).Where(row => Grid.FilledWidth(row) > 1);

    /// <summary>Every row below has one more cell than the header, and starts with a name of its own.</summary>
    public bool SeemsToLackCorner => !Grid.IsTyped && Names[0] != "" && Sample.Any(row => !Grid.IsBlank(row, Names.Length))
        && Sample.All(row => Grid.Width(row) == Names.Length + 1) && Sample.DistinctBy(row => Grid.Text(row, 0)).Count() == Sample.Count();

    public Header WithCorner() => new(Grid, Row, _source, lacksCorner: true);

    /// <returns>The column with that role, or -1.</returns>
    public int Find(Role role) => Candidates(role) is [var first, ..] ? first : -1;

    /// <summary>The columns that fit a role best. More than one leaves it in doubt.</summary>
    public List<int> Candidates(Role role)
    {
        if (_source.Columns.TryGetValue(role.Name, out var stated) && Named(stated) is var named
            && (named.Count > 0 || !_source.ColumnsAreInherited))
        {
            return named;
        }

        var (best, columns) = (int.MaxValue - 1, new List<int>());
        for (var column = 0; column < Names.Length; column++)
        {
            if (role.Rank(_forms[column]) is var rank && rank <= best && !IsStatedForAnother(column))
            {
                columns = rank < best ? [] : columns;
                columns.Add(column);
                best = rank;
            }
        }

        return columns;
    }

    public List<int> Named(string name)
    {
        var columns = Enumerable.Range(0, Names.Length).Where(column => Label.Matches(Names[column], name)).ToList();
        return columns.FindAll(column => Names[column] == name) is [_, ..] exact ? exact : columns;
    }

    /// <returns>The header nearest to a name that is not here, or else all of them, as a sentence with a space before it.</returns>
    public string Offer(string name) => Phrase.Suggestion(name, Names) is not "" and var nearest
        ? nearest
        : $" The columns are {Phrase.Labels(Names.Where(own => own != ""), 12)}.";

    /// <returns>The first column whose header is one of these words, or -1.</returns>
    public int WithForm(params string[] forms) => Array.FindIndex(_forms, own => forms.Contains(own[0]));

    /// <returns>True where a cell or a header means an entity's out total, false for its in total, and null for anything else.</returns>
    public bool? MeansOut(string text) => Means(Role.Out, text) ? true : Means(Role.In, text) ? false : null;

    private bool Means(Role side, string text) =>
        _source.Columns.TryGetValue(side.Name, out var stated) ? Label.Matches(text, stated) : side.Fits(text);

    private bool IsStatedForAnother(int column) =>
        !_source.ColumnsAreInherited && _source.Columns.Values.Any(name => Label.Matches(Names[column], name));
}
