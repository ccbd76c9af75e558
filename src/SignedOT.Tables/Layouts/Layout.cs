namespace SignedOT.Tables.Layouts;

/// <summary>Where a table's labels and values are in its grid.</summary>
/// <param name="Header">Its header.</param>
/// <param name="ValueColumns">The columns of numbers.</param>
internal sealed record Layout(Header Header, int[] ValueColumns)
{
    /// <summary>The column of each label that runs down the rows. A matrix's rows count as 'from' here, whichever way they run.</summary>
    public Dictionary<Role, int> Down { get; init; } = [];

    /// <summary>Where a label is in several columns, those before the one in <see cref="Down"/>.</summary>
    public Dictionary<Role, int[]> Groups { get; init; } = [];

    /// <summary>What stands between the parts of such a label.</summary>
    public string Joiner { get; init; } = "_";

    /// <summary>Each label that the header gives, for every column of values.</summary>
    public Dictionary<Role, string[]> Across { get; init; } = [];

    /// <summary>What the header of each column in a wide panel says beside its period, such as <c>imports</c>.</summary>
    public string[] Measures { get; init; } = [];

    /// <summary>The columns of a wide panel whose period is not spelt as their header has it.</summary>
    public int[] Respelt { get; init; } = [];

    /// <summary>The roles that were found by their header.</summary>
    public Role[] Named { get; init; } = [];

    /// <summary>Most of a matrix's columns are among its rows too.</summary>
    public bool IsSquare { get; init; }

    /// <summary>Another reading fits as well. This says so, with the setting for each.</summary>
    public string? Doubt { get; init; }

    /// <summary>The period that the name of its file or sheet gives it.</summary>
    public string? NamedPeriod { get; init; }

    public bool IsMatrix => Across.ContainsKey(Role.To);

    public bool IsWide => Across.ContainsKey(Role.Period);

    public bool HasPeriods => IsWide || Down.ContainsKey(Role.Period);

    /// <summary>The columns that play no role.</summary>
    public IEnumerable<int> OtherColumns => Enumerable.Range(0, Header.Names.Length)
        .Except([.. ValueColumns, .. Down.Values, .. Groups.Values.SelectMany(columns => columns)]);

    public int[] ColumnsOf(Role role) => [.. Groups.GetValueOrDefault(role, []), Down[role]];

    public KeyColumn Key(Role role, int[] rows) => KeyColumn.Down(Header.Grid, rows, ColumnsOf(role), Joiner);
}
