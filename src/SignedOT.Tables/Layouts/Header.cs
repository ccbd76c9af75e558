using SignedOT.Protocol;
using SignedOT.Tables.Cells;
using SignedOT.Tables.Formats;

namespace SignedOT.Tables.Layouts;

/// <summary>A row of a grid, with any tiers above it, taken as the names of the columns.</summary>
internal sealed class Header
{
    /// <summary>How many columns at the left may hold a matrix's labels.</summary>
    public const int LabelColumns = 4;

    private const int SampledRows = 20;
    private const int WeighedRows = 2000;

    private readonly string[][] _forms;
    private int[]? _body;

    /// <param name="grid">The file.</param>
    /// <param name="row">The row.</param>
    /// <param name="source">What the user says of the columns.</param>
    /// <param name="tiers">The rows that end with this one, where the header has several.</param>
    /// <param name="lacksCorner">The first column has no cell in the header, as R's write.table leaves it.</param>
    public Header(Grid grid, int row, TableSource source, Tiers? tiers = null, bool lacksCorner = false)
    {
        (Grid, Row, Source, Tiers) = (grid, row, source, tiers);
        var skipped = lacksCorner ? 1 : 0;
        Spellings = new string[Math.Max(grid.Width(row), grid.Width(Top)) + skipped];
        for (var column = 0; column < Spellings.Length; column++)
        {
            Spellings[column] = column < skipped ? "" : grid.Spelling(row, column - skipped);
        }

        HasStub = row + 2 < grid.Rows && IsStub(row + 1);
        if (tiers is not null)
        {
            JoinTiers(tiers);
        }

        Names = Array.ConvertAll(Spellings, Label.Clean);
        _forms = Array.ConvertAll(Names, Role.Forms);
        Sample = [.. Below(SampledRows)];
    }

    public Grid Grid { get; }

    public int Row { get; }

    public int Top => Tiers?.Top ?? Row;

    public Tiers? Tiers { get; }

    /// <summary>Its name is that of the member or the sheet, once those are known to need telling apart.</summary>
    public TableSource Source { get; set; }

    /// <summary>The next row names the columns of labels and has nothing else, as pandas and Eurostat write it.</summary>
    public bool HasStub { get; }

    public int FirstRow => Row + (HasStub ? 2 : 1);

    public string[] Spellings { get; }

    public string[] Names { get; }

    public Place Place => new(Source.Name, Grid.Line(Row));

    /// <summary>The first few rows below it that are more than a note.</summary>
    public int[] Sample { get; }

    /// <summary>As <see cref="Sample"/>, but enough for the whole of a matrix, or to see whether labels repeat.</summary>
    public int[] Body => _body ??= [.. Below(WeighedRows + (2 * Names.Length))];

    /// <summary>Every row below has one more cell than the header, and starts with a name of its own.</summary>
    public bool SeemsToLackCorner => !Grid.IsTyped && Tiers is null && Names[0] != "" && Sample.Any(row => !Grid.IsBlank(row, Names.Length))
        && Sample.All(row => Grid.Width(row) == Names.Length + 1) && Sample.DistinctBy(row => Grid.Text(row, 0)).Count() == Sample.Length;

    /// <summary>Every row below it, notes included.</summary>
    public int[] AllRows() => [.. Enumerable.Range(FirstRow, Grid.Rows - FirstRow)];

    public Header WithCorner() => new(Grid, Row, Source, lacksCorner: true);

    /// <returns>The column with that role, or -1.</returns>
    public int Find(Role role) => Candidates(role) is [var first, ..] ? first : -1;

    /// <returns>The header that the user gives a role in this very table, or null.</returns>
    public string? Stated(Role role) => Source.ColumnsAreInherited ? null : Source.Columns.GetValueOrDefault(role.Name);

    /// <summary>The columns that fit a role best. More than one leaves it in doubt.</summary>
    public List<int> Candidates(Role role)
    {
        if (Source.Columns.TryGetValue(role.Name, out var stated) && Named(stated) is var named
            && ((named.Count > 0 && role.InheritsHeader) || !Source.ColumnsAreInherited))
        {
            return named;
        }

        var (best, columns) = (int.MaxValue - 1, new List<int>());
        for (var column = 0; column < Names.Length; column++)
        {
            // A column headed Flow may hold the amounts, or say which way they run.
            if (role.Rank(_forms[column]) is var rank && rank <= best && !IsStatedForAnother(column)
                && !(role == Role.Value && rank > 0 && HasNoAmounts(column)))
            {
                columns = rank < best ? [] : columns;
                columns.Add(column);
                best = rank;
            }
        }

        // SDMX puts a column's names after its codes: TIME_PERIOD, then Time period.
        return role.IsLabel && columns is [var code, var name] && name == code + 1 && !Names[code].Any(char.IsLower)
            && Names[name].Any(char.IsLower)
            ? [code]
            : columns;
    }

    public bool HasNumbers(int column) => Array.Exists(Sample, row => NumberText.Read(Grid[row, column]).IsNumber);

    /// <summary>It has words, and neither numbers nor marks in place of them.</summary>
    public bool IsText(int column) => !HasNumbers(column) && Array.Exists(Sample, row => !IsValue(row, column));

    /// <summary>It is text, and not amounts that are badly written, such as <c>$5</c>.</summary>
    public bool HasNoAmounts(int column) => IsText(column)
        && Sample.Select(row => Grid.Text(row, column)).All(text => text.Length > 12 || !text.Any(char.IsDigit) || Period.IsPeriod(text));

    public bool IsValue(int row, int column) => NumberText.IsValue(Grid[row, column])
        || Source.MissingCodes.Any(code => Label.Key(code) == Label.Key(Grid.Text(row, column)));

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
        var columns = Enumerable.Range(0, Names.Length).Where(column => IsCalled(column, name)).ToList();
        return columns.FindAll(column => Names[column] == name) is [_, ..] exact ? exact : columns;
    }

    /// <returns>The header nearest to a name that is not here, or else all of them, as a sentence with a space before it.</returns>
    public string Offer(string name) => Phrase.Suggestion(name, Names) is not "" and var nearest
        ? nearest
        : $" The columns are {Phrase.Labels(Names.Where(own => own != ""), 12)}.";

    /// <returns>The first column whose header is one of these words, or -1.</returns>
    public int WithForm(params string[] forms) => Array.FindIndex(_forms, own => own.Any(forms.Contains));

    /// <returns>True where a header means an entity's out total, false for its in total, and null for anything else.</returns>
    public bool? MeansOut(string text) => Means(Role.Out, text) ? true : Means(Role.In, text) ? false : null;

    /// <summary>As <see cref="MeansOut"/> for a cell, which may be a phrase such as <c>Exports of goods (current US$)</c>.</summary>
    public bool? CellMeansOut(string text) => MeansOut(text) ?? (DirectionWords.IsOutward(text) is { } isOut
        && !Source.Columns.ContainsKey((isOut ? Role.Out : Role.In).Name) ? isOut : null);

    private bool Means(Role side, string text) =>
        Source.Columns.TryGetValue(side.Name, out var stated) ? Label.Matches(text, stated) : side.Fits(text);

    private IEnumerable<int> Below(int most) =>
        Enumerable.Range(FirstRow, Math.Min(most, Grid.Rows - FirstRow)).Where(row => Grid.FilledWidth(row) > 1);

    // In a corner such as geo\time, the first half names the column and the second the header.
    private bool IsCalled(int column, string name) =>
        Label.Matches(Names[column], name) || (Names[column].Split('\\') is [var own, _] && Label.Matches(own, name));

    private bool IsStatedForAnother(int column) => !Source.ColumnsAreInherited
        && Source.Columns.Values.Concat(Source.Groups.Values.SelectMany(names => names)).Any(name => IsCalled(column, name));

    // An entity may have no numbers too, so the corner must say that it does not name the rows.
    private bool IsStub(int row)
    {
        var width = Grid.FilledWidth(row);
        if (Tiers is not null)
        {
            return width <= Tiers.Columns[0];
        }

        if (width > LabelColumns || width >= Grid.FilledWidth(Row) || width >= Grid.FilledWidth(row + 1))
        {
            return false;
        }

        var (name, corner) = (Grid.Text(row, width - 1), Label.Clean(Spellings[width - 1]));
        return (Role.Entity.Fits(name) && Role.Period.Fits(corner) && Period.IsPeriod(Label.Clean(Spellings[width])))
            || (DirectionWords.End(name) is { IsSure: true } rows && DirectionWords.End(corner)?.IsTo == !rows.IsTo
                && !Spellings.Any(column => Label.Key(column) == Label.Key(name)));
    }

    private void JoinTiers(Tiers tiers)
    {
        int[] rows = [.. HasStub ? [Row + 1] : Array.Empty<int>(), .. Enumerable.Range(Top, Row + 1 - Top).Reverse()];
        foreach (var column in Enumerable.Range(0, Spellings.Length).Except(tiers.Columns))
        {
            Spellings[column] = rows.Select(row => Grid.Text(row, column)).FirstOrDefault(text => text != "", "");
        }

        foreach (var (position, column) in tiers.Columns.Index())
        {
            Spellings[column] = tiers.Joined(position, " ");
        }

        foreach (var column in tiers.Dropped.Keys)
        {
            Spellings[column] = "";
        }
    }
}
