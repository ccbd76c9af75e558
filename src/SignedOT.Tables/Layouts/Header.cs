using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>A row of a grid, taken as the names of its columns.</summary>
internal sealed class Header
{
    /// <summary>How many columns at the left may hold a matrix's labels.</summary>
    public const int LabelColumns = 4;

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
            && ((named.Count > 0 && role.InheritsHeader) || !_source.ColumnsAreInherited))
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

    /// <returns>The column of borrowers, or -1. Tonga's TO and Colombia's COL, in a matrix that has them as rows too, are not it.</returns>
    public int FindTo() => Find(Role.To) is >= 0 and var column && !IsEntity(column) ? column : -1;

    public bool HasNumbers(int column) => Sample.Any(row => NumberText.Read(Grid[row, column]).IsNumber);

    /// <summary>Reports a role that several columns fit equally well.</summary>
    public void RefuseDoubt(Role role, Findings findings)
    {
        if (Candidates(role) is [_, _, ..] columns)
        {
            findings.Problem(Place, $"The columns {Phrase.Labels(columns.Select(column => Names[column]))} could each be "
                + $"'{role.Name}'. Remove or rename one, or choose under data: 'columns: {{{role.Name}: HEADER}}'.");
        }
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

    // A matrix has about as many rows as columns, so the search can stop early in a long table.
    private bool IsEntity(int column) => HasNumbers(column)
        && Enumerable.Range(Row + 1, Math.Min(SampledRows + (2 * Names.Length), Grid.Rows - Row - 1)).Any(row => Enumerable
            .Range(0, LabelColumns).Any(edge => edge != column && Label.Key(Grid.Text(row, edge)) == Label.Key(Names[column])));

    private bool IsStatedForAnother(int column) =>
        !_source.ColumnsAreInherited && _source.Columns.Values.Any(name => Label.Matches(Names[column], name));
}
